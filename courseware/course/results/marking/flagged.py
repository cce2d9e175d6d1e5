"""The queues of flags: points that could not be verified, unreadable files, whose work it is, and other doubts."""

from contextlib import suppress
from typing import Any

from filelock import FileLock, Timeout

from courseware.course.folder import Course
from courseware.course.record import decisions
from courseware.course.record.history import History, stored_copy
from courseware.course.results.docket import Case, basis_of, read_docket
from courseware.course.results.marking.access import Busy, Entry, Ledger, open_ledger
from courseware.course.results.marking.evidence import evidence_for
from courseware.course.results.marking.queue import Conflict, Summary
from courseware.course.results.term import Effort, review
from courseware.course.settings import DISMISSED, Settings, read_settings
from courseware.course.storage import fingerprint
from courseware.errors import CoursewareError

__all__: list[str] = []

# Whose work it is comes first, since that can change which files count.
_QUEUES = {
    "owners": ("Whose work it is", ("identity", "stranger")),
    "unreadable": ("Unreadable files", ("unreadable",)),
    "pending": ("Points not verified", ("pending",)),
    "doubts": ("Other doubts", ("doubt", "recheck")),
}
# A flag's ``verdict`` in the settings, whether its students are a ``pair``, its senders' ``owners``,
# and the ``mark`` by hand that it asks to have checked.
Decision = dict[str, Any]


def summaries(course: Course) -> list[Summary]:
    settings = _settings(course)
    _catch_up(course, settings)
    cases = read_docket(course).cases
    return [
        Summary(lesson, name, title, len(own), sum(_is_open(each, settings) for each in own))
        for lesson in course.lessons
        for name, (title, _) in _QUEUES.items()
        if (own := _queued(cases, lesson, name))
    ]


def view(course: Course, lesson: str, name: str, named: bool = False) -> dict[str, Any]:
    """Flags always name their students, as the files' own names do."""
    settings, docket = _settings(course), read_docket(course)
    people = [{"id": each["id"], "name": each["name"], "hasWork": lesson in each["lessons"]} for each in docket.people]
    items = [_item(course, each, settings) for each in _queued(docket.cases, lesson, name)]
    return {"items": items, "people": people if name == "owners" else []}


def change(course: Course, lesson: str, name: str, request: dict[str, Any]) -> None:
    was, now = request["was"], request["now"]
    with decisions.lock(course):
        case = _case(course, lesson, name, request["id"])
        present, worth = _standing(course, case, _settings(course))
        if request["worth"] != worth:
            raise Conflict(f"It is now out of {worth:g}; decide it again.")
        # Part by part, so that a change which was cut off can be sent again.
        if any(present[part] not in (was[part], now[part]) for part in present):
            raise Conflict("Someone else decided this meanwhile.", present)
        _decide(course, case, present, now)


def download(course: Course, lesson: str, name: str, key: str) -> tuple[str, bytes]:
    for case in _queued(read_docket(course).cases, lesson, name):
        for _, content in case.files:
            if key == fingerprint(content):
                return "application/octet-stream", stored_copy(course, content).read_bytes()
    raise CoursewareError("That file is no longer part of the submission.")


def _settings(course: Course) -> Settings:
    try:
        return read_settings(course)
    except CoursewareError as error:  # the browser keeps a decision until the file is mended
        raise Busy(str(error)) from None


def _catch_up(course: Course, settings: Settings) -> None:
    """A pair, an owner or a mark in formgrader can raise or clear other flags. If grading is under way, it tells."""
    if (basis := read_docket(course).basis) and basis != basis_of(course, settings):
        with suppress(Timeout), FileLock(course.store / "grading.lock", timeout=0):
            review(course, settings, History(course), Effort(), {})


def _queued(cases: list[Case], lesson: str, name: str) -> list[Case]:
    """Those about the same thing come together."""
    own = [each for each in cases if each.lesson == lesson and each.flag.kind in _QUEUES[name][1]]
    return sorted(own, key=lambda each: (each.flag.kind, each.flag.about, each.flag.sender, each.flag.id))


def _case(course: Course, lesson: str, name: str, flag_id: str) -> Case:
    for case in _queued(read_docket(course).cases, lesson, name):
        if case.flag.id == flag_id:
            return case
    raise Conflict("That flag is gone: other work counts now, or it was settled in another way.")


def _is_open(case: Case, settings: Settings) -> bool:
    return case.is_raised and not case.flag.is_settled_by(settings.decided.get(case.flag.id))


def _item(course: Course, case: Case, settings: Settings) -> dict[str, Any]:
    flag, (decision, worth) = case.flag, _standing(course, case, settings)
    item = {part: getattr(flag, part) for part in ("id", "kind", "message", "sender")} | {
        "student": case.student,
        "worth": worth,
        "decision": decision,
        "isOpen": _is_open(case, settings),
        "pair": case.pair,
        "swap": case.swap,
        "facts": case.facts,
        "files": [{"name": label, "key": fingerprint(content)} for label, content in case.files],
    }
    if flag.kind == "recheck":
        with open_ledger(course) as ledger:
            item["automatic"] = _entry(ledger, case).auto
    return item | evidence_for(course, case)


def _standing(course: Course, case: Case, settings: Settings) -> tuple[Decision, float]:
    """What has been decided, and the most points that can be given."""
    rules, mark, worth = settings.rules[case.lesson], None, case.flag.worth
    if case.flag.kind == "recheck":
        with open_ledger(course) as ledger:
            mark, worth = _entry(ledger, case).manual, ledger.tallies(case.lesson)[_cell(case)].worth
    verdict = settings.decided.get(case.flag.id)
    return {"verdict": verdict, "pair": case.is_paired(rules), "owners": case.owners(rules), "mark": mark}, worth


def _cell(case: Case) -> str:
    return case.flag.about.split()[0]


def _entry(ledger: Ledger, case: Case) -> Entry:
    return {each.student: each for each in ledger.entries(case.lesson, _cell(case))}[case.entry]


def _decide(course: Course, case: Case, present: Decision, now: Decision) -> None:
    if now["mark"] != present["mark"]:
        _mark_again(course, case, float(now["mark"]))
    if now["owners"] != present["owners"]:
        _assign(course, case, present["owners"], now["owners"])
    if now["pair"] != present["pair"] and case.pair:
        (decisions.accept_pair if now["pair"] else decisions.part_pair)(course, case.lesson, case.pair)
    if now["verdict"] != present["verdict"]:
        _record(course, case, now["verdict"])


def _record(course: Course, case: Case, verdict: float | str | None) -> None:
    if verdict is None:
        decisions.reopen(course, case.flag.id)
    elif verdict == DISMISSED:
        decisions.dismiss(course, case.flag)
    else:
        decisions.give_points(course, case.flag, float(verdict))


def _assign(course: Course, case: Case, before: dict[str, list[str]], owners: dict[str, list[str]]) -> None:
    for sender in dict.fromkeys([case.flag.sender, *case.swap]):
        if owners.get(sender) != before.get(sender):
            decisions.assign_owner(course, case.lesson, sender, list(map(str, owners.get(sender, []))))


def _mark_again(course: Course, case: Case, score: float) -> None:
    with open_ledger(course, to_write=True) as ledger:
        if not 0 <= score <= (worth := ledger.tallies(case.lesson)[_cell(case)].worth):
            raise CoursewareError(f"A score must be from 0 to {worth:g}, but got {score:g}.")
        ledger.enter(_entry(ledger, case)._replace(manual=score))
