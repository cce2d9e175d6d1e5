import compileall
import os
import shutil
import tempfile
from pathlib import Path

import pytest

from courseware.start_up import trim_start_up
from tests.support.once import FOLDER_VARIABLE

trim_start_up()

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        config.add_cleanup(folder.cleanup)
        os.environ[FOLDER_VARIABLE] = folder.name
        # The tests start Python hundreds of times. Where it writes no bytecode, each start would compile the package.
        compileall.compile_dir(config.rootpath / "courseware", quiet=2)


def needed(found, what):
    """Skip where something optional is absent, except in CI, where its absence is a fault."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {what}")
    return found


@pytest.fixture(scope="session")
def shared_data():
    return needed(SHARED_DATA.is_dir() and SHARED_DATA, "the publishers' files in ../shared/data")


@pytest.fixture(scope="session")
def soffice():
    return needed(shutil.which("soffice"), "LibreOffice")


@pytest.fixture(scope="session")
def chromium():
    from tests.support.browser import find_chromium

    return needed(find_chromium(), "Chromium")


@pytest.fixture(scope="session")
def built_pages():
    from scripts import build_frontend

    return needed(build_frontend.is_fresh(), "the front end, as python scripts/build_frontend.py builds it")


def pytest_generate_tests(metafunc):
    """A test that takes ``lesson_id`` runs for every lesson, so a new lesson needs no new test.

    If it is marked ``slow_sweep``, only lesson 3 is in the quick check.
    """
    if "lesson_id" in metafunc.fixturenames:
        from courseware.lessons.registry import lesson_modules

        slow = [pytest.mark.slow] * bool(metafunc.definition.get_closest_marker("slow_sweep"))
        lessons = [pytest.param(each, marks=[] if each == "03_sir" else slow) for each in lesson_modules()]
        metafunc.parametrize("lesson_id", lessons)
