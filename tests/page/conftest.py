import pytest

from tests.support.browser import open_page
from tests.support.lesson_page import LessonPage, page_of


@pytest.fixture(scope="module")
def keeper(chromium, built_pages, tmp_path_factory):
    """An empty tab in a window with no network. Tests share the window, which costs as much to open as a page."""
    blank = tmp_path_factory.mktemp("keeper") / "blank.html"
    blank.touch()
    with open_page(chromium) as page:
        context = page.context.browser.new_context(viewport={"width": 1366, "height": 768}, offline=True)
        context.set_default_timeout(60_000)
        page.close()
        tab = context.new_page()
        tab.goto(blank.as_uri())
        yield tab


@pytest.fixture
def opened(keeper):
    pages = []

    def open_lesson(lesson_id="03_sir", path=None, **options):
        pages.append(LessonPage(keeper.context, path or page_of(lesson_id), **options))
        return pages[-1]

    yield open_lesson
    for page in pages:
        page.tab.close()
    keeper.evaluate("localStorage.clear()")  # which all files share
    assert [fault for page in pages for fault in page.faults] == []
