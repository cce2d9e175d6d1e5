"""Completing an installation made with ``pip install --no-deps``, as a notebook's first cell does on Colab.

Colab pins IPython, ipywidgets and notebook, and an ordinary installation would upgrade them under its running kernel.
"""

import importlib
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from courseware.errors import CoursewareError

__all__ = ["install_missing"]

_NOT_FOR_A_KERNEL = {"jupyterlab", "nbgrader"}


def install_missing() -> None:
    """Install the libraries that a student's kernel lacks altogether. Whatever is there keeps its version."""
    # Of two copies, the one that is first on the path is the one in use.
    there = {canonicalize_name(each.name): each.version for each in [*metadata.distributions()][::-1] if each.name}
    needs = [Requirement(each) for each in metadata.requires("epidemic-courseware") or []]
    missing = [
        each
        for each in needs
        if canonicalize_name(each.name) not in {*there, *_NOT_FOR_A_KERNEL}
        and (each.marker is None or each.marker.evaluate({"extra": ""}))
    ]
    if missing:
        print(f"Installing {', '.join(each.name for each in missing)}…")
        _pip_install([str(each) for each in missing], [f"{name}==={version}" for name, version in there.items()])
        importlib.invalidate_caches()


def _pip_install(requirements: list[str], pins: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (constraints := Path(folder, "constraints.txt")).write_text("\n".join(pins), encoding="utf-8")
        command = [sys.executable, "-m", "pip", "install", "-q", "--no-warn-conflicts", "-c", constraints]
        done = subprocess.run([*map(str, command), *requirements], capture_output=True, text=True, errors="replace")
    if done.returncode:
        lines = done.stderr.strip().splitlines() or ["it stopped"]
        cause = next((line for line in lines if line.lower().startswith("error")), lines[-1])
        raise CoursewareError(f"pip could not install what the lesson needs ({cause}); run this cell again.")
