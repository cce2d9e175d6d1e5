"""The ``courseware`` command. It handles arguments only, and imports the rest when a command runs."""

import sys

import typer

from courseware.cli import data, instructors, marking, solving, students
from courseware.errors import CoursewareError
from courseware.start_up import trim_start_up

__all__ = ["main"]

app = typer.Typer(
    help="Epidemic models the spreadsheet way: notebooks, workbooks, and the marking of both.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command(rich_help_panel="To begin")(instructors.demo)
app.command("list", rich_help_panel="To begin")(students.list_lessons)
app.command(rich_help_panel="For students")(students.start)
app.command(rich_help_panel="For students")(students.check)
app.command(rich_help_panel="For students")(solving.solve)
app.command(rich_help_panel="For students")(students.hand_in)
app.command(rich_help_panel="For instructors")(instructors.export)
app.command(rich_help_panel="For instructors")(instructors.init)
app.command(rich_help_panel="For instructors")(instructors.grade)
app.command(rich_help_panel="For instructors")(marking.mark)
app.add_typer(data.data_app, name="data", rich_help_panel="Real data")
app.command(rich_help_panel="Real data")(data.fit)


def main() -> None:
    trim_start_up()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows console cannot show every name
    try:
        app(prog_name="courseware")
    except CoursewareError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"{error.filename or 'A file'} cannot be used ({error.strerror or error}).", file=sys.stderr)
        sys.exit(2)
