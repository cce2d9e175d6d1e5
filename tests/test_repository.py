"""The shape of the code, and the files that are generated from it."""

import ast
import subprocess
import sys
from pathlib import Path

from courseware import check_workbook

ROOT = Path(__file__).parents[1]
LAYERS = ["errors", "models", "data", "sheets", "fitting", "checking", "notebook", "lessons", "course", "cli"]
# Agreement between a workbook and its solver is evidence only if the two know nothing of each other.
STRANGERS = {"sheets": {"models", "data"}, "checking": {"models", "data", "fitting"}, "fitting": {"sheets"}}


def layers_imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = [(prefix + alias.name).split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "courseware" and len(name) > 1)


def test_imports_run_one_way():
    assert {path.parent.name for path in ROOT.glob("courseware/*/__init__.py")} == set(LAYERS[1:])
    wrong = [
        f"{path.relative_to(ROOT)} imports {imported}"
        for rank, layer in enumerate(LAYERS)
        for path in ROOT.glob(f"courseware/{layer}/*.py")
        for imported in layers_imported_by(path)
        if imported not in LAYERS[: rank + 1] or imported in STRANGERS.get(layer, ())
    ]
    assert wrong == []


def test_generated_files_are_fresh():
    done = subprocess.run([sys.executable, ROOT / "scripts" / "rebuild.py", "--check"], capture_output=True, text=True)
    assert done.returncode == 0, f"Run scripts/rebuild.py for:\n{done.stdout}{done.stderr}"


def test_the_committed_solved_workbook_earns_full_marks(lesson_id):
    report = check_workbook(ROOT / "solutions" / f"{lesson_id}.xlsx")
    assert (report.lesson, report.findings, report.score) == (lesson_id, [], report.max_score)
