import os
import shutil
from pathlib import Path

import pytest

# The fits are small, and on a busy machine a pool of threads only slows them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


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
    return needed(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")


def pytest_generate_tests(metafunc):
    """A test that takes ``lesson_id`` runs for every lesson, so a new lesson needs no new test."""
    if "lesson_id" in metafunc.fixturenames:
        from courseware.lessons.registry import lesson_modules

        metafunc.parametrize("lesson_id", list(lesson_modules()))
