"""Which files count: what a student's work came to after each attempt."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import NamedTuple

from courseware.course.intake.attempts import Attempt, File
from courseware.course.intake.contents import Examined
from courseware.course.platforms import canvas, moodle
from courseware.course.record.owners import Dossier
from courseware.sheets.personal import plain_id
from courseware.sheets.reading.container import PAGE_HOLDS_NO_WORK

__all__: list[str] = []

_DOCUMENTS = {".pdf", ".doc", ".docx", ".html", ".htm", ".zip", ".mp4", ".mov"}
_MOST_COMPANIONS = 200
_MOST_RIVALS = 3


class Part(NamedTuple):
    """A notebook or a workbook. If it cannot be read, ``found`` has a problem."""

    attempt: Attempt
    file: File
    found: Examined

    @property
    def content(self) -> str:
        return self.file.content or self.file.result


@dataclass(frozen=True)
class Submission:
    """The work as it stood after the attempt with this ``number``, counted from 1.

    ``last`` is the attempt that last changed it. ``companions`` are the notebook's other files, by the name that each
    has beside it. ``doubts`` need a person; ``notes`` are for the student too. ``rivals`` are other notebooks of the
    same attempt that are as full, of which only marking can tell the best.
    """

    dossier: Dossier
    number: int
    last: Attempt
    parts: dict[str, Part] = field(default_factory=dict)
    companions: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    rivals: tuple[Part, ...] = ()

    @property
    def lesson(self) -> str:
        return self.dossier.lesson

    @property
    def has_work(self) -> bool:
        return any(part.found.effort for part in self.parts.values())

    def key(self, kind: str) -> str:
        """The key in the cache of the notebook's or workbook's result, or nothing if it has none."""
        return self.parts[kind].found.key if kind in self.parts else ""


def versions_of(dossier: Dossier, examined: Mapping[str, Examined], kinds: Sequence[str]) -> list[Submission]:
    """One for each attempt. A resubmission of one file keeps the other, and only work displaces work."""
    attempts = [each for each in dossier.attempts if not each.is_aside]
    if not any(part.found.effort for each in attempts for kind in kinds for part in _tries(each, kind, examined)):
        attempts = dossier.attempts
    versions: list[Submission] = []
    for number, attempt in enumerate(attempts, 1):
        before = versions[-1] if versions else Submission(dossier, 0, attempt)
        # With no date, a file that counted before is an old download, not a change of mind.
        stale = set() if attempt.order else {part.content for each in versions for part in each.parts.values()}
        versions.append(replace(_after(before, attempt, examined, kinds, stale), number=number))
    return [each if each.parts else _with_nothing(each, examined) for each in versions]


def _after(
    before: Submission, attempt: Attempt, examined: Mapping[str, Examined], kinds: Sequence[str], stale: set[str]
) -> Submission:
    parts, notes, doubts, rivals = dict(before.parts), [], list(attempt.doubts), before.rivals
    for kind in kinds:
        tries, earlier = _tries(attempt, kind, examined), parts.get(kind)
        best = max(tries, key=lambda part: (_rank(part), part.found.effort, part.file.label), default=None)
        if best and (not earlier or (_rank(best) >= _rank(earlier) and best.content not in {earlier.content, *stale})):
            parts[kind] = best
            doubts += _about_its_coming(attempt, earlier, before.dossier)
            rivals = _rivals(best, tries) if kind == "notebook" else rivals
        elif earlier and earlier.found.effort and not (best and best.found.effort):
            notes.append(f"The {kind} of an earlier attempt still counts.")
        if kind in parts:
            doubts += _doubts(kind, parts[kind], best, tries)
    notes += _about_a_page(attempt, parts)
    companions = before.companions | _companions(attempt, parts.get("notebook"))
    has_new_code = any(before.companions.get(name) != companions[name] for name in companions if name.endswith(".py"))
    last = attempt if parts != before.parts or has_new_code or not parts else before.last
    kept = before.doubts if parts == before.parts else ()
    return Submission(
        before.dossier, 0, last, parts, companions, tuple(notes), tuple(dict.fromkeys([*kept, *doubts])), rivals
    )


def _about_a_page(attempt: Attempt, parts: Mapping[str, Part]) -> list[str]:
    """Beside a workbook that was worked on, the lesson's page needs no word."""
    if not parts or ("workbook" in parts and parts["workbook"].found.effort):
        return []
    return [f"{file.name}: {file.remark}" for file in attempt.files if file.remark == PAGE_HOLDS_NO_WORK][:1]


def _rivals(best: Part, tries: list[Part]) -> tuple[Part, ...]:
    as_full = {each.content: each for each in tries if each.found.effort == best.found.effort > 0}
    return tuple(each for content, each in as_full.items() if content != best.content)[:_MOST_RIVALS]


def _about_its_coming(attempt: Attempt, earlier: Part | None, dossier: Dossier) -> list[str]:
    if attempt.is_aside and attempt.sender.platform and dossier.was_collected:
        return [
            "It was not handed in for this lesson, but came along with another. Decide whether it counts, or is late."
        ]
    if attempt.sender.platform == moodle.NAME and not attempt.order and earlier and earlier.attempt.order:
        return ["It came in an unpacked download, which has no date. If it is the older, choose with 'attempts'."]
    return []


def with_rivals(version: Submission) -> list[Submission]:
    """The version with each rival as its notebook, and last itself."""
    return [*(replace(version, parts=version.parts | {"notebook": each}) for each in version.rivals), version]


def _rank(part: Part) -> int:
    return 0 if part.found.problem else 2 if part.found.effort else 1


def _tries(attempt: Attempt, kind: str, examined: Mapping[str, Examined]) -> list[Part]:
    tries = []
    for file in attempt.files:
        if file.kind == kind:
            found = examined.get(file.content or file.result) or Examined(problem=file.remark)
            if found.lesson in ("", attempt.lesson):
                tries.append(Part(attempt, file, found))
        # A zip that would not open may have held either part.
        elif file.kind == "refused" or (file.kind == "other" and file.label.lower().endswith(".zip")):
            tries.append(Part(attempt, file, Examined(problem=file.remark)))
    return tries


def _doubts(kind: str, chosen: Part, best: Part | None, tries: list[Part]) -> list[str]:
    doubts = []
    if len(ids := sorted({plain_id(each.found.typed_id) for each in tries if each.found.typed_id})) > 1:
        doubts.append(f"Its {kind}s carry different ids ({', '.join(ids[:5])}); only one counts.")
    if not chosen.found.problem and not (best and best.found.effort):
        broken = [each for each in tries if each.found.problem]
        doubts += [f"{each.file.label} may be the {kind} meant. {each.found.problem}" for each in broken]
    return doubts


def _companions(attempt: Attempt, notebook: Part | None) -> dict[str, str]:
    home = notebook.file.name.rpartition("/")[0] + "/" if notebook else "/"
    found: dict[str, str] = {}
    files = [file for file in attempt.files if file.kind == "other" and file.content and file.name]
    for file in sorted(files, key=lambda file: (not file.name.endswith(".py"), file.name.count("/")))[
        :_MOST_COMPANIONS
    ]:
        path = PurePosixPath(file.name)
        if path.suffix.lower() not in _DOCUMENTS:
            is_beside = file.name.startswith(home) or (home == "/" and ".zip/" not in file.name.lower())
            name = file.name.removeprefix(home) if is_beside else path.name
            found.setdefault(name, file.content)
            if attempt.sender.platform == canvas.NAME:  # it numbers a name that it has seen before
                found.setdefault(re.sub(r"-\d+(?=\.\w+$)", "", name), file.content)
    return found


def _with_nothing(submission: Submission, examined: Mapping[str, Examined]) -> Submission:
    file = max(
        submission.last.files,
        key=lambda file: (file.content in examined, file.remark == PAGE_HOLDS_NO_WORK, bool(file.name)),
    )
    other = examined.get(file.content, Examined()).lesson
    problem = file.remark if file.remark == PAGE_HOLDS_NO_WORK else "Nothing that can be graded was handed in."
    if other not in ("", submission.lesson):
        problem = f"It is for {other}, and nothing was handed in for {submission.lesson}."
    return replace(submission, parts={"workbook": Part(submission.last, file, Examined(problem=problem))})


def completed(version: Submission, versions: Sequence[Submission]) -> Submission:
    """An early version, with any part that was first handed in after it."""
    for later in versions[version.number :]:
        usable = {kind for kind, part in version.parts.items() if part.found.effort}
        if added := {kind: part for kind, part in later.parts.items() if kind not in usable and part.found.effort}:
            companions = later.companions | version.companions
            version = replace(version, last=later.last, parts=version.parts | added, companions=companions)
    return version
