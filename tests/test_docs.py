"""The commands and the Python that the manual shows are run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.support.classroom import Student, canvas
from tests.support.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "console") or blocks(p, "python")], ids=lambda p: p.name
)
@pytest.mark.slow
def test_what_a_page_shows_works(page, tmp_path, monkeypatch):
    student = Student(1)
    download, export, _ = canvas([student])
    for name, content in (student.handed_in | {"download.zip": download, "export.csv": export}).items():
        (tmp_path / name).write_bytes(content)
    shutil.copytree(ROOT / "examples" / "drug_elimination", tmp_path / "drug_elimination")
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "console")).splitlines():
        prompt, program, *arguments = shlex.split(line, comments=True)
        assert (prompt, program) == ("$", "courseware")
        # The browser tests launch JupyterLab.
        assert run(*arguments, *["--no-launch"] * (arguments[0] == "start")).stdout
    for code in blocks(page, "python"):
        exec(code, {})


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / path if path else page
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
            anchors = ["", *(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)]
            broken += [f"{page.name}: {path}#{anchor}"] * (not target.exists() or anchor not in anchors)
    assert broken == []
