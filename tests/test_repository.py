"""The shape of the code, and the files that are generated from it."""

import ast
import importlib
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from courseware import check_workbook
from courseware.lessons import find_lesson
from courseware.lessons.registry import lesson_modules
from courseware.sheets.writing import workbook_bytes
from scripts import rebuild
from tests.support.drafts import book_of, written

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "courseware"
# Within each folder, what stands earlier may not import what stands later.
ORDERS = {
    "": "errors frontend installing new_files start_up models data sheets fitting checking solving notebook page "
    "lessons course student cli",
    "data.reading": "tables layout rows reports counts files",
    "checking": "locate recompute judge diagnose report workbook",
    "course": "folder handouts platforms intake execution record results grading",
    "lessons": " ".join(["lesson common", *(f"lesson_{lesson_id}" for lesson_id in lesson_modules())]),
    **{f"lessons.lesson_{lesson_id}": "workbook figures questions" for lesson_id in lesson_modules()},
}
# Agreement between a workbook and its solver is evidence only if the two know nothing of each other.
STRANGERS = {
    "sheets": ["models", "data"],
    "checking": ["models", "data", "fitting"],
    "solving": ["models", "data", "fitting"],
    "fitting": ["sheets"],
    "sheets.writing": ["sheets.reading", "sheets.engines"],
    "sheets.reading": ["sheets.writing", "sheets.engines"],
    "sheets.engines": ["sheets.writing", "sheets.reading"],
}


@cache
def imports():
    """The modules that each module imports, anywhere in it, without the package's name."""
    files = {
        ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix("__init__").strip("."): path
        for path in PACKAGE.rglob("*.py")
    }

    def imported(path):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for package, _, name in ((prefix + alias.name).partition(".") for alias in node.names):
                    if package == "courseware" and name:
                        yield name if name in files else name.rpartition(".")[0]

    return {module: set(imported(path)) for module, path in files.items()}


def crossings(source, target):
    def within(module, folder):
        return f"{module}.".startswith(f"{folder}.")

    return [(a, b) for a, used in imports().items() for b in used if within(a, source) and within(b, target)]


def test_imports_run_one_way():
    wrong = []
    for folder, order in ORDERS.items():
        names = [f"{folder}.{name}".strip(".") for name in order.split()]
        rooms = {path.parent for path in PACKAGE.joinpath(*folder.split(".")).glob("*/__init__.py")}
        assert {room.name for room in rooms} <= set(order.split()) and set(names) <= imports().keys()
        wrong += [each for n, low in enumerate(names) for high in names[n + 1 :] for each in crossings(low, high)]
    wrong += [each for one, others in STRANGERS.items() for other in others for each in crossings(one, other)]
    assert wrong == []
    assert crossings("course.results", "course.record")


def test_no_import_closes_a_cycle():
    order = list(TopologicalSorter(imports()).static_order())
    assert order.index("checking.report.page") < order.index("checking.report.summary") < order.index("cli")


def test_a_folder_is_one_room():
    folders = {path.parent for path in PACKAGE.rglob("__init__.py")} - {PACKAGE / "models"}
    assert [folder for folder in folders if len(list(folder.glob("[!_]*.py"))) > 14] == []


def test_every_lesson_is_the_same_three_files_and_one_more_if_it_follows_any_outbreak(lesson_id):
    files = {path.stem for path in lesson_modules()[lesson_id].glob("[!_]*.py")}
    assert files == {"workbook", "questions", "figures", *["own_outbreak"] * bool(find_lesson(lesson_id).adaptation)}


RELEASED = (ROOT / "tests" / "stored" / "public_names.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition(":")[0])
def test_a_released_name_imports_from_the_same_path(line):
    path, names = line.split(":")
    module = importlib.import_module(path)
    assert [name for name in names.split() if not hasattr(module, name)] == []


def test_notebooks_import_only_public_names():
    texts = [path.read_text(encoding="utf-8") for path in [*ROOT.glob("solutions/*.py"), *ROOT.glob("examples/*/*.py")]]
    lines = re.findall(r"^from (courseware\S*) import (.*)", "\n".join(texts), re.MULTILINE)
    used = {(path, name) for path, names in lines for name in names.split(", ")}
    assert len(used) > 30
    assert [each for each in used if each[1] not in importlib.import_module(each[0]).__all__] == []


def test_generated_files_are_fresh(lesson_id):
    files = {
        f"notebooks/{lesson_id}.ipynb": rebuild.notebook_bytes(find_lesson(lesson_id).edition()),
        f"templates_xlsx/{lesson_id}.xlsx": written(lesson_id, False),
        f"solutions/{lesson_id}.xlsx": written(lesson_id, True),
    }
    assert [name for name, new in files.items() if not rebuild.is_fresh(ROOT / name, new)] == [], (
        "Run scripts/rebuild.py"
    )


def test_a_changed_input_makes_a_workbook_stale():
    changed = workbook_bytes(book_of("03_sir").with_values({"k_i": 0.1201}))
    assert not rebuild.is_fresh(ROOT / "templates_xlsx" / "03_sir.xlsx", changed)


def test_the_committed_solved_workbook_earns_full_marks(lesson_id):
    report = check_workbook(ROOT / "solutions" / f"{lesson_id}.xlsx")
    assert (report.lesson, report.findings, report.score) == (lesson_id, [], report.max_score)
