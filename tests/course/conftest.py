import pytest

from tests.support import term


@pytest.fixture
def sheets(tmp_path):
    """A course of three lessons, graded on their workbooks alone."""
    return term.sheets_course(tmp_path / "course")


@pytest.fixture
def send(sheets, tmp_path):
    """Grade a download of what was sent."""

    def send(platform, *sent, **options):
        return term.grade(term.download(tmp_path / "download.zip", platform, sent), sheets, **options)

    return send
