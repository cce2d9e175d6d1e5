"""The committed tables of docs/papers.md are what scripts/compare_papers.py gives."""

import re

import pytest

from courseware.errors import CoursewareError
from scripts import compare_papers

PAGE = compare_papers.PAGE.read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_tables_are_up_to_date(shared_data):
    assert compare_papers.rewritten(PAGE, compare_papers.tables(shared_data)) == PAGE


def test_every_marker_has_a_table():
    assert re.findall(r"<!-- begin (\w+) -->", PAGE) == [table.__name__ for table in compare_papers.TABLES]


def test_only_the_text_between_markers_changes():
    page = "before\n<!-- begin a -->\nstale\n<!-- end a -->\nafter\n"
    assert compare_papers.rewritten(page, {"a": "new"}) == page.replace("stale", "\nnew\n")
    with pytest.raises(CoursewareError, match="begin b"):
        compare_papers.rewritten(page, {"b": "new"})


def test_rounding_keeps_significant_zeros():
    assert compare_papers.rounded(0.11971, 0.99996, 17_294, -0.0304) == "0.120; 1.00; 17,300; -0.0304"


def test_a_folder_without_the_files_is_refused(tmp_path):
    with pytest.raises(CoursewareError, match=r"lacks .*us-states\.csv"):
        compare_papers.tables(tmp_path)
