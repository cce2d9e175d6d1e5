"""The wheel, with the front end and without."""

import os
import shutil
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from courseware import frontend
from courseware.errors import CoursewareError

ROOT = Path(__file__).parents[1]


def wheel_of(project, folder, **environment):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(command, cwd=project, env=os.environ | environment, check=True, timeout=100)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder / "courseware" / "static"


def test_the_lock_file_names_no_registry():
    assert '"resolved"' not in (ROOT / "frontend" / "package-lock.json").read_text(encoding="utf-8")


@pytest.mark.usefixtures("built_pages")
def test_a_wheel_carries_the_page_and_its_licences(tmp_path):
    static = wheel_of(ROOT, tmp_path)
    assert {"marking.js", "marking.css", "sheet.js", "sheet.css", "widget.js", "KaTeX_Main-Regular.woff2"} <= {
        path.name for path in static.rglob("*")
    }
    licences = (static / "LICENSES.txt").read_text(encoding="utf-8")
    assert all(f"==== {name} " in licences for name in ("katex", "markdown-it", "preact", "@ironcalc/wasm", "chart.js"))


@pytest.mark.slow
def test_without_npm_the_wheel_is_built_with_no_stale_page_and_says_why(tmp_path, monkeypatch):
    project = tmp_path / "project"
    for name in ("frontend", "scripts"):
        shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("node_modules"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, project)
    (project / "courseware" / "static").mkdir(parents=True)
    (project / "courseware" / "static" / "marking.js").write_text("stale", encoding="utf-8")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings = {"registry": f"http://127.0.0.1:{deaf.getsockname()[1]}", "cache": str(tmp_path / "cache")}
        settings |= {"noproxy": "127.0.0.1"}
        static = wheel_of(project, tmp_path / "wheel", **{f"npm_config_{k}": v for k, v in settings.items()})
    monkeypatch.setattr(frontend, "STATIC", static)
    with pytest.raises(
        CoursewareError, match=r"^The page was not built .*\((npm could not|the package node).*or wait\.$"
    ):
        frontend.built_files("marking", "The page", "wait")
