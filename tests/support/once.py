"""What is slow to make is made once for a run, by whichever process needs it first."""

import os
import shutil
from pathlib import Path

from filelock import FileLock

FOLDER_VARIABLE = "COURSEWARE_TEST_RUN"


def made_once(name, make):
    """The path that ``make(path)`` filled. Tests share it, so copy it before changing it."""
    path = Path(os.environ[FOLDER_VARIABLE]) / name
    with FileLock(f"{path}.lock"):
        if not Path(f"{path}.done").exists():
            shutil.rmtree(path, ignore_errors=True)
            make(path)
            Path(f"{path}.done").touch()
    return path


def new_course(target, *arguments):
    """A copy of what ``courseware init`` makes from these arguments."""
    from tests.support.commands import run

    name = " ".join(map(str, ["course", *arguments]))
    return shutil.copytree(made_once(name, lambda path: run("init", path, *arguments)), target, dirs_exist_ok=True)
