"""The platforms. Each is a module with ``origins``, for its download, and ``layout``, for its gradebook."""

from collections.abc import Sequence

from courseware.course.platforms import blackboard, brightspace, canvas, gradescope, moodle
from courseware.course.platforms.layout import Column, Layout, Rows, enrolments, id_columns, name_columns
from courseware.course.platforms.senders import Listing, Origin

__all__: list[str] = []


def origins_in(listing: Listing) -> dict[str, Origin]:
    """Who sent each file or folder whose name follows a platform's pattern."""
    # The later prevails, and Canvas's pattern is the loosest.
    platforms = (canvas, brightspace, moodle, blackboard, gradescope)
    return {name: origin for platform in platforms for name, origin in platform.origins(listing)}


def layout_of(headings: Sequence[str], rows: Rows) -> Layout | None:
    readers = (brightspace.layout, blackboard.layout, gradescope.layout, canvas.layout, moodle.layout, _class_list)
    return next((layout for read in readers if (layout := read(headings, rows)) and layout.people), None)


def _class_list(headings: Sequence[str], rows: Rows) -> Layout:
    """Any other table with a column of ids."""
    columns = [Column(number, heading, is_assignment=False) for number, heading in enumerate(headings)]
    return Layout("", enrolments(rows, id_columns(headings), name_columns(headings)), columns)
