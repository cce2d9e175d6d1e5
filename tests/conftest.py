import os
import shutil
from pathlib import Path

import pytest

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
