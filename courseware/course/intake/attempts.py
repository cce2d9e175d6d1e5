"""From a download's files to attempts: what one sender handed in for one lesson at one time."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from courseware.course.intake.contents import Examined
from courseware.course.intake.download import NO_OWNER, WORK, Incoming, by_file_name, noted_time
from courseware.course.platforms import moodle
from courseware.course.platforms.senders import Sender
from courseware.course.storage import fingerprint
from courseware.errors import CoursewareError
from courseware.sheets.personal import plain_id

__all__: list[str] = []

_BARELY_BEGUN = 0.2


class File(NamedTuple):
    """``label`` is its path in the download, and ``name`` the student's own. ``content`` names the course's copy.

    Format 1 kept no copy, but only the ``result`` of marking it, and the id that was typed in it.
    """

    label: str
    name: str
    kind: str
    content: str = ""
    remark: str = ""
    result: str = ""
    typed_id: str = ""


@dataclass(frozen=True)
class Attempt:
    """``is_aside`` if it came along with another lesson's work. ``arrival`` numbers the download that first had it."""

    lesson: str
    sender: Sender
    files: tuple[File, ...]
    order: str = ""
    is_aside: bool = False
    doubts: tuple[str, ...] = ()
    arrival: int = 0

    @cached_property
    def id(self) -> str:
        """The same in every download that holds it."""
        order = "" if self.sender.platform == moodle.NAME else self.order
        contents = sorted(file.content or file.result or file.remark for file in self.files if file.name)
        return fingerprint(self.lesson, self.sender.platform, self.sender.student, order, *contents)


@dataclass
class Sorted:
    """A download's attempts, the lesson that it is mainly for, and the label, sender and fate of each file left out."""

    attempts: list[Attempt] = field(default_factory=list)
    lesson: str = ""
    left_out: list[tuple[str, str, str]] = field(default_factory=list)


class Seen(NamedTuple):
    file: Incoming
    content: str
    found: Examined


def sort_into_attempts(files: Sequence[Seen], lessons: Sequence[str], named: str = "") -> Sorted:
    """``named`` is the lesson that the instructor says the download is for."""
    files, result = _with_piles_split(files, lessons), Sorted()
    batches: dict[str, dict[Sender, list[Seen]]] = {}
    for each in files:
        if each.file.sender:
            batches.setdefault(each.file.batch, {}).setdefault(each.file.sender, []).append(each)
    for senders in batches.values():
        result.attempts += _attempts(senders, lessons, named)
    if not result.attempts:
        if any(each.file.remark == NO_OWNER for each in files):
            raise CoursewareError(
                "The owners of these files cannot be told; give the platform's own download, put each student's "
                "files in a folder of their own, or name them as in student01_03_sir.xlsx."
            )
        raise CoursewareError("There are no submissions in it; give a download, or one folder for each student.")
    result.lesson = Counter(each.lesson for each in result.attempts if not each.is_aside).most_common(1)[0][0]
    used = {file.label for attempt in result.attempts for file in attempt.files}
    result.left_out = [_left_out(each) for each in files if each.file.label not in used]
    return result


def _left_out(each: Seen) -> tuple[str, str, str]:
    file, found = each.file, each.found
    why = f"Not graded: the download is not for {found.lesson}; if it is, give --lesson."
    why = why if found.effort else f"An untouched copy of {found.lesson}."
    return file.label, file.sender.student if file.sender else "", file.remark or found.problem or why


def _with_piles_split(files: Sequence[Seen], lessons: Sequence[str]) -> list[Seen]:
    """A folder is no student's if it holds the loose files of several."""
    folders: dict[Sender, list[Seen]] = {}
    for each in files:
        if each.file.sender and not each.file.sender.platform and each.found.effort:
            folders.setdefault(each.file.sender, []).append(each)
    is_alone = len({each.file.sender for each in files if each.file.sender and each.file.kind in WORK}) == 1
    piles = {sender for sender, own in folders.items() if _is_pile(sender, own, is_alone)}
    return [
        each._replace(file=by_file_name(each.file, lessons)) if each.file.sender in piles else each for each in files
    ]


def _is_pile(sender: Sender, own: list[Seen], is_alone: bool) -> bool:
    typed = [(each, plain_id(each.found.typed_id)) for each in own if each.found.typed_id]
    if plain_id(sender.student) in {typed_id for _, typed_id in typed}:
        return False
    in_names = {typed_id for each, typed_id in typed if typed_id in each.file.name.lower()}
    # One student may well type the id differently in the notebook and in the workbook.
    ids = Counter(kind for kind, _ in {((each.file.kind, each.found.lesson), typed_id) for each, typed_id in typed})
    copies = Counter((each.file.kind, each.found.lesson) for each in own)
    are_many = max(ids.values()) > 1 if ids else max(copies.values()) > 2
    return len(in_names) > 1 or (is_alone and are_many)


def _attempts(senders: Mapping[Sender, list[Seen]], lessons: Sequence[str], named: str) -> Iterator[Attempt]:
    worked: dict[str, set[str]] = {}
    for sender, own in senders.items():
        worked.setdefault(sender.student, set()).update(_lessons_worked_on(own))
    shares = Counter(lesson for own in worked.values() for lesson in own)
    common = {lesson for lesson, count in shares.items() if 2 * count > sum(map(bool, worked.values()))}
    loose = [each for own in senders.values() for each in own if not _filed_under(each.file, lessons)]
    needs_lesson = any(each.file.kind in WORK for each in loose) or len(loose) == sum(map(len, senders.values()))
    main = named or (_main_lesson(loose, list(worked.values()), lessons) if needs_lesson else "")
    for sender, own in senders.items():
        groups = _by_lesson(own, lessons, main, set() if named else common, is_named=bool(named))
        for (lesson, is_aside), group in groups.items():
            yield _attempt(lesson, sender, group, is_aside)


def _lessons_worked_on(files: list[Seen]) -> set[str]:
    """One that was barely begun, beside one that was done, is left out."""
    efforts: Counter[str] = Counter()
    for (lesson, _), effort in {
        (e.found.lesson, e.file.kind): e.found.effort for e in sorted(files, key=_effort)
    }.items():
        efforts.update({lesson: effort})
    return {lesson for lesson, effort in efforts.items() if effort > _BARELY_BEGUN * max(efforts.values())}


def _effort(each: Seen) -> float:
    return each.found.effort


def _main_lesson(files: list[Seen], worked: list[set[str]], lessons: Sequence[str]) -> str:
    """The last lesson that most have worked on, since those who zip their whole folder send the earlier ones too."""
    votes = Counter(max(own, key=lessons.index) for own in worked if own)
    if votes:
        return max(votes, key=lambda each: (votes[each], sum(each in own for own in worked), lessons.index(each)))
    hints = {each.found.lesson for each in files if each.found.lesson}
    hints = hints or {lesson for lesson in lessons for each in files if lesson in each.file.label} or set(lessons)
    if len(hints) > 1:
        raise CoursewareError("The lesson that this download is for cannot be told; name it with --lesson.")
    return hints.pop()


def _filed_under(file: Incoming, lessons: Sequence[str]) -> str:
    """The lesson whose folder it is in, as nbgrader files a submission."""
    folder = file.name.partition("/")[0]
    return folder if folder in lessons and file.sender and not file.sender.platform else ""


def _by_lesson(
    own: list[Seen], lessons: Sequence[str], main: str, common: set[str], *, is_named: bool
) -> dict[tuple[str, bool], list[Seen]]:
    """One sender's files, by their lesson and by whether they only came along with another's."""
    groups: dict[tuple[str, bool], list[Seen]] = {}
    companions = []
    for each in (each for each in own if not each.found.is_for_another_course):
        file, found = each.file, each.found
        is_plain = bool(file.sender and not file.sender.platform)
        # An instructor's own folders may plainly hold a whole term. A platform's download, or a student's zip, may not.
        held = common if is_plain and ".zip/" not in file.label.removeprefix(f"{file.batch}/").lower() else set()
        lesson = found.lesson or next((lesson for lesson in lessons if lesson in file.name), main)
        if folder := _filed_under(file, lessons):
            if found.lesson in ("", folder) and (folder == main or not is_named):
                groups.setdefault((folder, False), []).append(each)
        elif file.kind not in WORK:
            companions.append(each)
        elif lesson == main or lesson in held:
            groups.setdefault((lesson, False), []).append(each)
        elif found.effort and (lesson in common or (is_plain and not is_named)):
            groups.setdefault((lesson, True), []).append(each)
    if not groups and (lesson := _filed_under(own[0].file, lessons) or main) and (lesson == main or not is_named):
        return {(lesson, False): own}  # whoever handed in anything is listed
    return {key: group + companions for key, group in groups.items()}


def _attempt(lesson: str, sender: Sender, group: list[Seen], is_aside: bool) -> Attempt:
    order = max(each.file.order for each in group)
    if not sender.platform:
        order = next((noted_time(each.file) for each in group if each.file.kind == "timestamp"), "")
        sender = sender._replace(time=order)
    files = [File(file.label, file.name, file.kind, content, file.remark) for file, content, _ in group]
    return Attempt(lesson, sender, tuple(sorted(files)), order, is_aside)
