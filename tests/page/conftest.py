import pytest

from tests.support.browser import open_page
from tests.support.lesson_page import LessonPage, page_of


@pytest.fixture(scope="module")
def browser(chromium, built_pages):
    with open_page(chromium) as page:
        yield page.context.browser


@pytest.fixture
def context(browser):
    """A computer of its own, with no network."""
    with browser.new_context(viewport={"width": 1366, "height": 768}, offline=True) as context:
        context.set_default_timeout(20_000)
        yield context


@pytest.fixture
def opened(context):
    pages = []

    def open_lesson(lesson_id="03_sir", path=None):
        pages.append(LessonPage(context, path or page_of(lesson_id)))
        return pages[-1]

    yield open_lesson
    assert [fault for page in pages for fault in page.faults] == []
