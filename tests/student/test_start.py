import json
import shutil
import subprocess
import sys
from pathlib import Path

from courseware import check_workbook
from courseware.lessons import find_lesson
from courseware.lessons.opening import frozen_edition
from courseware.lessons.registry import lesson_modules
from courseware.student.start import give_out

EXAMPLE = Path(__file__).parents[2] / "examples" / "drug_elimination"


def test_the_lessons_are_given_out_and_listed_with_no_scientific_library(tmp_path):
    code = (
        "import pathlib, sys; from courseware.student import home, start; folder = pathlib.Path('.');"
        "start.give_out(folder); print(home.home_page(folder).count('not begun'), *sys.modules)"
    )
    count, *modules = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).split()
    assert int(count) == len(lesson_modules())
    assert {"numpy", "matplotlib", "openpyxl", "nbgrader"}.isdisjoint(modules)


def test_a_shipped_lesson_comes_with_its_data(lesson_id, tmp_path):
    give_out(tmp_path)
    edition, data = find_lesson(lesson_id).edition(), tmp_path / f"{lesson_id}.data.json"
    stored = json.loads(data.read_bytes()) if data.exists() else None
    assert stored == (edition.handout if edition.digest else None), "Run scripts/rebuild.py"


def test_a_lost_file_is_remade_on_the_instructors_data(tmp_path):
    edition = find_lesson("3").edition(settings={"k_i": 0.2})
    (tmp_path / "03_sir.data.json").write_text(json.dumps(edition.handout), encoding="utf-8")
    give_out(tmp_path)
    assert frozen_edition(edition.lesson, tmp_path).digest == edition.digest
    assert edition.digest in (tmp_path / "03_sir.ipynb").read_text(encoding="utf-8")
    assert check_workbook(tmp_path / "03_sir.xlsx", editions=[edition]).status == "graded"


def test_an_instructors_own_lesson_is_built_beside_the_others(tmp_path):
    names = {path.name for path in give_out(tmp_path / "desk", [shutil.copytree(EXAMPLE, tmp_path / "own")])}
    assert {"drug.ipynb", "drug.xlsx", "lesson_drug.py", "03_sir.ipynb"} <= names
