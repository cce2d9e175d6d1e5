"""An instructor's own lesson goes through export, check and grade without any change to the package."""

import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.support.commands import grades_in, run

EXAMPLE = Path(__file__).parents[2] / "examples" / "drug_elimination"


@pytest.mark.slow
def test_the_drug_lesson(tmp_path):
    own = shutil.copytree(EXAMPLE, tmp_path / "mine")
    assert "Drug elimination" in run("list", "--lessons", own).stdout
    for student in ("student01", "student02"):
        run("export", "drug", "--lessons", own, "--solved", "-o", tmp_path / "in" / student)
    slipped = tmp_path / "in" / "student02" / "drug.xlsx"
    workbook = load_workbook(slipped)
    workbook["Body"]["I20"] = "=0.3*J19"
    workbook.save(slipped)
    assert "Body!I20 (typed constant)" in run("check", slipped, "--lessons", own, expect=1).stdout

    course = tmp_path / "course"
    run("init", course, "drug", "--lessons", own)
    shutil.rmtree(own)
    shutil.copy(course / "source" / "drug" / "drug.ipynb", tmp_path / "in" / "student01")
    shutil.copy(course / "release" / "drug" / "drug.ipynb", tmp_path / "in" / "student02")
    run("grade", tmp_path / "in", "--course", course)
    assert [(row["score"], row["max_score"]) for row in grades_in(course).values()] == [("7", "7"), ("3", "7")]
    desk = shutil.copytree(course / "release" / "drug", tmp_path / "desk")
    shutil.copy(slipped, desk)
    assert "Expect 3 of the 7" in run("hand-in", "drug", cwd=desk).stdout
