"""The files that students get."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from courseware.data.places import meanings
from courseware.data.series import Series
from courseware.errors import CoursewareError
from courseware.fitting.scale import BY_WEEK
from courseware.lessons.lesson import DAY_ZERO, Edition, Lesson
from courseware.lessons.opening import data_file
from courseware.lessons.outbreak import Outbreak
from courseware.lessons.registry import all_lessons, find_lesson, is_built_in, lesson_modules

__all__: list[str] = []


def chosen_lessons(names: Sequence[str], folders: Sequence[Path] = ()) -> list[Lesson]:
    """The lessons named, or else all."""
    lessons = [find_lesson(name, folders) for name in names] or all_lessons(folders)
    return list({lesson.id: lesson for lesson in lessons}.values())


def editions(
    lessons: Sequence[Lesson],
    cases: Series | None = None,
    settings: Mapping[str, float] | None = None,
    *,
    print_rules: bool = False,
) -> list[Edition]:
    """The lessons on these United States' cases, each with those of the settings that it knows."""
    return with_settings([lesson.edition(cases) for lesson in lessons], settings or {}, print_rules=print_rules)


def on_outbreak(lessons: Sequence[Lesson], outbreak: Outbreak) -> tuple[list[Edition], list[str]]:
    """Each lesson on the outbreak, or else on its own data; and sentences that tell the instructor which, and why."""
    made, remarks, unsuited = [], [], defaultdict(list)
    usual, evened = _usual_cases(outbreak), outbreak.evened()
    for lesson in lessons:
        try:
            made.append(lesson.edition(usual) if usual else lesson.adapted(evened))
            remarks += _remarks_on(made[-1], evened)
        except CoursewareError as error:
            made.append(lesson.edition())
            unsuited[str(error).removeprefix(f"{lesson.id}: ")].append(lesson.id)
    if not usual and evened is not outbreak:
        remarks.insert(0, f"{BY_WEEK}.")
    if any(edition.chosen is not None for edition in made) and evened.later_rise:
        remarks.append(evened.later_rise)
    for reason, ids in unsuited.items():
        remarks.append(f"{', '.join(ids)} {'keep their' if ids[1:] else 'keeps its'} own data. {reason}")
    return made, remarks


def _usual_cases(outbreak: Outbreak) -> Series | None:
    """Another publisher's count of the epidemic that the lessons are written for changes only their numbers."""
    cases = outbreak.allowed
    is_usual = (meanings(cases.place).get("country"), cases.quantity) == ("US", "daily cases")
    return cases if is_usual and cases.start <= DAY_ZERO <= cases.end and outbreak.start in (None, DAY_ZERO) else None


def _remarks_on(edition: Edition, outbreak: Outbreak) -> list[str]:
    lesson, cases = edition.lesson, edition.cases
    if edition.chosen is None or not (cases and lesson.adaptation):
        return []
    days = f"{lesson.id} follows {cases.place} from {cases.when(cases.start)} to {cases.when(cases.end)}."
    return [" ".join([days, *lesson.adaptation.remarks(outbreak, edition.chosen)])]


def with_settings(
    editions: Sequence[Edition], settings: Mapping[str, float], *, print_rules: bool = False
) -> list[Edition]:
    """Each with those of the settings that it knows."""
    books = [edition.content.book for edition in editions]
    known = [book.parameter_symbols | book.former_symbols for book in books]
    if unknown := set(settings).difference(*known):
        names = ", ".join(sorted({symbol for book in books for symbol in book.parameter_symbols}))
        raise CoursewareError(f"There is no parameter {', '.join(sorted(unknown))}; choose from {names}.")
    own = [{name: value for name, value in settings.items() if name in symbols} for symbols in known]
    return [
        replace(edition, settings=values, prints_rules=print_rules) if values or print_rules else edition
        for edition, values in zip(editions, own, strict=True)
    ]


def companion_files(edition: Edition, folders: Sequence[Path] = ()) -> dict[str, bytes]:
    """What travels with a notebook: the template, the frozen data, and an instructor's own lesson module."""
    from courseware.sheets.writing import workbook_bytes

    lesson_id = edition.lesson.id
    files = {f"{lesson_id}.xlsx": workbook_bytes(edition.content.book)}
    if edition.digest:
        files[data_file(lesson_id)] = json.dumps(edition.handout).encode("ascii")
    module = lesson_modules(folders)[lesson_id]
    return files if is_built_in(module) else files | {module.name: module.read_bytes()}


def export(editions: Sequence[Edition], folder: Path, *, solved: bool) -> list[Path]:
    """Write each workbook as ``<id>.xlsx``. Nothing is written if that would destroy anyone's work."""
    from courseware.sheets.writing import workbook_bytes
    from courseware.sheets.writing.book import require_no_work_in

    targets = {folder / f"{edition.lesson.id}.xlsx": edition for edition in editions}
    for target in targets:
        require_no_work_in(target)
    contents = {target: workbook_bytes(edition.content.book, solved=solved) for target, edition in targets.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for target, content in contents.items():
        target.write_bytes(content)
    return list(targets)


def export_pages(editions: Sequence[Edition], folder: Path) -> list[Path]:
    """Write each lesson as ``<id>.html``, and an index of them."""
    from courseware.page.writing import INDEX, index_bytes, page_bytes, require_no_other_page_at
    from courseware.sheets.writing import workbook_bytes

    books = {folder / page_file(edition.lesson.id): edition.content.book for edition in editions}
    for target in [*books, folder / INDEX]:
        require_no_other_page_at(target)
    for target, book in books.items():
        target.write_bytes(page_bytes(book, workbook_bytes(book)))
    (folder / INDEX).write_bytes(index_bytes(folder))
    return [*books, folder / INDEX]


def page_file(lesson_id: str) -> str:
    return f"{lesson_id}.html"
