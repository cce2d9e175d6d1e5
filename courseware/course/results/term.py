"""The whole term, worked out from the attempts, the settings and the marks by hand, and from nothing else."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from courseware.course.cache import Cache
from courseware.course.execution.batch import CELL_SECONDS, Marked, Task, mark_notebooks
from courseware.course.folder import Course
from courseware.course.intake.attempts import Attempt, File
from courseware.course.intake.contents import Examined, examine_notebooks, examine_workbooks, from_report
from courseware.course.intake.guided_answers import Answers, guided_answers
from courseware.course.record.assessment import Assessment, assess
from courseware.course.record.database import transaction
from courseware.course.record.entries import Folders, due_dates, entries_for, folders_in
from courseware.course.record.flags import identity_flags
from courseware.course.record.gradebook import CellGrade, Entering, enter
from courseware.course.record.history import History
from courseware.course.record.owners import Dossier, dossiers_of
from courseware.course.record.questions import Question, questions_of
from courseware.course.record.roster import Person, Roster
from courseware.course.record.submissions import Submission, completed, versions_of, with_rivals
from courseware.course.results.docket import keep_docket
from courseware.course.results.lateness import Lateness, lateness_of
from courseware.course.results.standings import Standing, flags_of, lines_of
from courseware.course.settings import Settings
from courseware.course.workers import Progress, silently

__all__: list[str] = []

_Clock = Callable[[Submission], Lateness]


@dataclass(frozen=True)
class Effort:
    """How to do any marking that is not stored. The attempts in ``again`` are marked in any case."""

    jobs: int = 1
    progress: Progress = silently
    private: tuple[Path, ...] = ()
    again: Collection[str] = field(default_factory=frozenset)


@dataclass(frozen=True)
class Term:
    course: Course
    settings: Settings
    history: History
    roster: Roster
    examined: Mapping[str, Examined]
    questions: Mapping[str, Sequence[Question]]
    standings: list[Standing]

    def most(self, lesson: str) -> float:
        return round(sum(question.points for question in self.questions[lesson]), 4)

    def excused(self, lesson: str) -> set[Person]:
        return {person for name in self.settings.rules[lesson].excused if (person := self.roster.find(name, lesson))}

    def absent(self, lesson: str) -> list[Person]:
        """Who handed in nothing for a lesson that others did hand in, and is not excused."""
        present = {each.person for each in self.standings if each.lesson == lesson}
        expected = [each for each in self.roster.people if each.is_enrolled or not self.roster.is_known]
        accounted = present | self.excused(lesson)
        return sorted((each for each in expected if present and each not in accounted), key=lambda each: each.id)


def review(course: Course, settings: Settings, history: History, effort: Effort, known: Mapping[str, Examined]) -> Term:
    """Mark whatever has no stored result, and bring nbgrader's gradebook up to date. ``known`` was just examined."""
    questions = {lesson: questions_of(course, lesson, rules) for lesson, rules in settings.rules.items()}
    attempts, roster = history.attempts(), Roster(course)
    examined = _examined(attempts, course, history, effort, known)
    term = Term(course, settings, history, roster, examined, questions, [])
    dossiers = dossiers_of(attempts, examined, roster, settings)
    with transaction(course) as database:
        folders, due = folders_in(database), due_dates(database)
        entries = entries_for(database, dossiers, folders)

    def lateness(each: Submission) -> Lateness:
        return lateness_of(each, roster, settings, due.get(each.lesson), entries[each.dossier].extension)

    chosen = _those_that_count(dossiers, term, effort, lateness)
    batch = [Entering(entries[each.submission.dossier], each, lateness(each.submission).time) for each in chosen]
    standings = _standings(term, batch, enter(course, batch, questions, effort.progress), folders, lateness)
    term = replace(term, standings=sorted(standings, key=lambda each: (each.lesson, each.person.id)))
    keep_docket(course, settings, roster, term.standings)
    return term


def _those_that_count(dossiers: list[Dossier], term: Term, effort: Effort, lateness: _Clock) -> list[Assessment]:
    """Of each dossier's candidates, the best; among equals, the last."""
    candidates = [
        each for dossier in dossiers for one in _candidates(dossier, term, lateness) for each in with_rivals(one)
    ]
    assessed = [
        assess(each, term.questions[each.lesson], Cache(term.course), term.settings.decided, _guided(each, term))
        for each in _with_notebooks_marked(candidates, term, effort)
    ]
    assessed.sort(key=lambda each: round(each.promise - lateness(each.submission).penalty, 9))
    best = {each.submission.dossier: each for each in assessed}
    return [best[dossier] for dossier in dossiers]


def _guided(submission: Submission, term: Term) -> Answers:
    if not submission.key("workbook") or not any(each.is_guided for each in term.questions[submission.lesson]):
        return []
    content = submission.parts["workbook"].file.content
    return guided_answers(term.course, submission.lesson, term.history.path(content)) if content else []


def _standings(
    term: Term, batch: list[Entering], grades: list[dict[str, CellGrade]], folders: Folders, lateness: _Clock
) -> Iterator[Standing]:
    identities = identity_flags([each.assessment.submission for each in batch], term.roster)
    excused = {lesson: term.excused(lesson) for lesson in term.course.lessons}
    for (entry, assessment, _), marks, identity in zip(batch, grades, identities, strict=True):
        submission, flags = assessment.submission, flags_of(assessment, marks, identity, term.settings.decided)
        facts = assessment, lines_of(assessment, marks), *flags, _missing(assessment, term.course), lateness(submission)
        for person in submission.dossier.members:
            yield Standing(person, folders.name_for(person.id), entry.student, *facts, person in excused[entry.lesson])


def _examined(
    attempts: Sequence[Attempt], course: Course, history: History, effort: Effort, known: Mapping[str, Examined]
) -> dict[str, Examined]:
    files = [(attempt.lesson, file) for attempt in attempts for file in attempt.files if file.content not in known]
    paths = {
        kind: {file.content: history.path(file.content) for _, file in files if file.kind == kind and file.content}
        for kind in ("notebook", "workbook")
    }
    redone = {file.content for attempt in attempts if attempt.id in effort.again for file in attempt.files}
    return {
        **known,
        **examine_workbooks(paths["workbook"], course, effort.jobs, effort.progress, redone, again=True),
        **examine_notebooks(paths["notebook"], course),
        **{file.result: _as_migrated(lesson, file, Cache(course)) for lesson, file in files if file.result},
    }


def _as_migrated(lesson: str, file: File, cache: Cache) -> Examined:
    if not cache.has(file.result):
        return Examined(problem="Its stored result is lost; grade its download again.")
    if file.kind == "workbook":
        return from_report(cache.report(file.result), file.result)
    result = cache.notebook_result(file.result)
    effort = len(result.written) + sum(score.points > 0 for score in result.scores.values())
    return Examined(lesson, file.result, effort=effort, typed_id=file.typed_id)


def _kinds(course: Course, lesson: str) -> list[str]:
    return ["workbook"] if course.lessons[lesson]["workbook_only"] else ["notebook", "workbook"]


def _missing(assessment: Assessment, course: Course) -> list[str]:
    parts = assessment.submission.parts
    if any(part.found.problem for part in parts.values()):
        return []
    asked = {each.part for each in assessment.questions if each.points}
    kinds = _kinds(course, assessment.submission.lesson)
    return [f"No {kind} was handed in." for kind in kinds if kind in asked and kind not in parts]


def _candidates(dossier: Dossier, term: Term, lateness: _Clock) -> list[Submission]:
    """The versions that may count. There are several only where the best is to count, which marking must tell."""
    rules, lesson = term.settings.rules[dossier.lesson], dossier.lesson
    versions = versions_of(dossier, term.examined, _kinds(term.course, lesson))
    if pinned := [n for name, n in rules.attempts.items() if term.roster.find(name, lesson) in dossier.members]:
        return [versions[min(max(pinned), len(versions)) - 1]]
    worked = [each for each in versions if each.has_work]
    if rules.attempt == "latest" or not worked:
        return versions[-1:]
    if rules.attempt == "best":
        return worked
    on_time = [each for each in worked if rules.attempt == "on time" and not lateness(each).days]
    return on_time[-1:] or [completed(worked[0], versions)]


def _with_notebooks_marked(submissions: list[Submission], term: Term, effort: Effort) -> Iterator[Submission]:
    course, limits = term.course, term.course.recall("timeouts", {})
    handouts = {lesson: {path.name for path in course.source(lesson).iterdir()} for lesson in course.lessons}
    runs: dict[tuple[int, bool], dict[int, Task]] = {}
    for number, each in enumerate(submissions):
        if (part := each.parts.get("notebook")) and part.found.lesson and part.file.content:
            manner = limits.get(each.lesson, CELL_SECONDS), part.attempt.id in effort.again
            runs.setdefault(manner, {})[number] = _task(each, term.history, handouts[each.lesson])
    marked: dict[int, Marked] = {}
    for (seconds, again), tasks in runs.items():
        outcomes = mark_notebooks(
            list(tasks.values()),
            course,
            jobs=effort.jobs,
            seconds=seconds,
            private=(course.root, *effort.private),
            again=again,
            progress=effort.progress,
        )
        marked |= dict(zip(tasks, outcomes, strict=True))
    for number, each in enumerate(submissions):
        if number in marked:
            part = each.parts["notebook"]
            found = part.found._replace(key=marked[number].key, problem=marked[number].problem)
            each = replace(each, parts=each.parts | {"notebook": part._replace(found=found)})
        yield each


def _task(submission: Submission, history: History, handouts: set[str]) -> Task:
    files = {name: content for name, content in submission.companions.items() if name not in handouts}
    if submission.key("workbook") and (content := submission.parts["workbook"].file.content):
        files[f"{submission.lesson}.xlsx"] = content
    paths = {name: history.path(content) for name, content in files.items()}
    return Task(submission.lesson, history.path(submission.parts["notebook"].file.content), paths)
