"""The commands that instructors use."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from courseware.cli import options
from courseware.cli.options import (
    Jobs,
    LessonFolders,
    LessonNames,
    PrintRules,
    Settings,
)
from courseware.errors import CoursewareError

if TYPE_CHECKING:
    from courseware.lessons.lesson import Edition, Lesson

__all__: list[str] = []


def demo(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where to build it.")] = Path("courseware-demo"),
) -> None:
    """Build a course, simulate a small class, and grade it for real."""
    from courseware.course.demonstration import demonstrate

    print("Building a course and simulating its students...", file=sys.stderr)
    print(demonstrate(folder, options.cores(), options.progress))


@options.reads_data
def export(
    folder: Annotated[Path, Option("--output", "-o", metavar="DIR", help="Where to write them.")],
    names: LessonNames = None,
    solved: Annotated[bool, Option("--solved", help="With the formulas and answers filled in.")] = False,
    settings: Settings = None,
    lessons: LessonFolders = None,
    print_rules: PrintRules = False,
    html: Annotated[bool, Option("--html", help="Also each as a web page that needs nothing, and an index.")] = False,
    *,
    reading: options.LessonData,
) -> None:
    """Write the lessons' workbooks, for a class that needs no Python."""
    from courseware.course.handouts import files

    if html and solved:
        raise CoursewareError("A page holds no answers; export without --solved, and Open a solved workbook in it.")
    chosen = files.chosen_lessons(names or [], lessons or [])
    editions = _editions(chosen, reading, options.settings_from(settings), print_rules)
    for path in files.export(editions, folder, solved=solved):
        print(path)
    for path in files.export_pages(editions, folder) if html else []:
        print(path)


@options.reads_data
def init(
    folder: Annotated[Path, Argument(metavar="DIR", help="The course: a new folder, or one to add lessons to.")],
    names: LessonNames = None,
    settings: Settings = None,
    workbook_only: Annotated[
        bool, Option("--workbook-only", help="Grade these lessons on the workbook alone.")
    ] = False,
    lessons: LessonFolders = None,
    print_rules: PrintRules = False,
    install: Annotated[
        str | None,
        Option(metavar="WHEEL|ADDRESS", help="Begin each notebook with a cell that installs the package, for Colab."),
    ] = None,
    *,
    reading: options.LessonData,
) -> None:
    """Make a ready nbgrader course."""
    from courseware.course.creation import init_course
    from courseware.course.handouts import files
    from courseware.course.handouts.installer import installer_from
    from courseware.page.writing import why_no_pages

    chosen = files.chosen_lessons(names or [], lessons or [])
    if settings and not workbook_only:
        raise CoursewareError(
            "--set changes only workbooks, not the notebooks' text, so it needs --workbook-only; "
            "for an outbreak of your own, give --population or --infectious-days."
        )
    editions = _editions(chosen, reading, options.settings_from(settings), print_rules)
    installer = installer_from(install) if install else None
    added = init_course(folder, editions, workbook_only=workbook_only, folders=lessons or [], installer=installer)
    print(f"Added {', '.join(added)}." if added else "The course already has those lessons; nothing was changed.")
    print(f"Hand out the folders in {folder / 'release'}. Keep the rest to yourself: it holds the solutions.")
    if added and (reason := why_no_pages()):
        print(reason, file=sys.stderr)


def _editions(
    lessons: "list[Lesson]", reading: options.LessonData, settings: dict[str, float], print_rules: bool
) -> "list[Edition]":
    from courseware.course.handouts import files
    from courseware.data.sources import how_read

    if not (outbreak := reading.outbreak(settings)):
        return files.editions(lessons, None, settings, print_rules=print_rules)
    editions, remarks = files.on_outbreak(lessons, outbreak)
    print(how_read(outbreak.cases), *remarks, sep="\n", file=sys.stderr)
    return files.with_settings(editions, settings, print_rules=print_rules)


def grade(
    course: Annotated[Path, Option(metavar="DIR", help="The folder that init made.")],
    submissions: Annotated[
        Path | None,
        Argument(help="A bulk download, or a folder for each student. Without it, the results are brought up to date."),
    ] = None,
    jobs: Jobs = None,
    gradebook: Annotated[
        Path | None, Option(metavar="FILE", help="Your learning platform's export; a copy is filled in.")
    ] = None,
    column: Annotated[str | None, Option(help="The heading to fill in that export.")] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace this lesson's grades in that export even if they are your own.")
    ] = False,
    lesson: Annotated[
        str | None, Option("--lesson", metavar="LESSON", help="The lesson that it is for, where that cannot be told.")
    ] = None,
    timeout: Annotated[
        int | None,
        Option(min=1, metavar="SECONDS", help="The time for each cell: 30, or as last given for the lesson."),
    ] = None,
    again: Annotated[bool, Option("--again", help="Redo even what has not changed.")] = False,
) -> None:
    """Grade a class, and write grades, feedback and a page about the class into DIR/results."""
    from courseware.course import grading

    graded = grading.grade(
        submissions,
        course,
        jobs=jobs or options.cores(),
        seconds=timeout,
        again=again,
        lesson=lesson,
        export=gradebook,
        column=column,
        overwrite=overwrite,
        progress=options.progress,
    )
    statuses = Counter(row.status.replace("_", " ") for row in graded.rows)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.items())
    print(f"{len(graded.rows)} submissions{': ' * bool(counts)}{counts}. This run changed {graded.changes} grades.")
    print(*graded.remarks, f"Open {course / 'results' / 'index.html'}", sep="\n")
