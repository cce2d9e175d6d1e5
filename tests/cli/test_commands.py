import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook
from PIL import Image

from courseware import check_workbook
from courseware.lessons.registry import lesson_modules
from tests.support.commands import contents, grades_in, run
from tests.support.drafts import book_of, written
from tests.support.libreoffice import values_in
from tests.support.names import reserved_names

ECDC, JHU = "COVID-19-geographic-disbtribution-worldwide.csv", "time_series_covid19_confirmed_global.csv"


def test_help_imports_no_scientific_library():
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "courseware", "--help"], capture_output=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.decode().splitlines()}
    assert b"demo" in done.stdout
    assert "typer" in imported
    assert imported.isdisjoint({"numpy", "scipy", "pandas", "matplotlib", "openpyxl", "nbgrader", "formualizer"})


@pytest.mark.slow
def test_commands_spare_users_jsonschemas_slow_optional_import(tmp_path):
    work, course = tmp_path / "work" / "student01" / "03_sir.xlsx", tmp_path / "course"
    work.parent.mkdir(parents=True)
    work.write_bytes(written("03_sir", True))
    in_every_process = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    for arguments in (["init", course, 3, "--workbook-only"], ["grade", work.parents[1], "--course", course]):
        imported = run(*arguments, env=in_every_process).stderr
        assert "jsonschema._format" in imported
        assert "rfc3987_syntax." not in imported


def test_list():
    listed = json.loads(run("list", "--json").stdout)
    assert [each["id"] for each in listed] == list(lesson_modules())
    assert listed[2] == {"id": "03_sir", "title": "Recovery and the SIR model"}


@pytest.mark.slow
def test_the_demo_runs_from_a_wheel_and_gives_its_students_different_grades(tmp_path):
    site, desk = tmp_path / "installé ici", tmp_path / "mon café"
    desk.mkdir()
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    run("install", *offline, "--target", site, Path(__file__).parents[2], module="pip")
    installed = os.environ | {"PYTHONPATH": str(site), "PATH": os.defpath}  # as if nobody activated the environment
    where = [sys.executable, "-c", "import courseware; print(ascii(courseware.__file__))"]
    assert b" ici" in subprocess.check_output(where, cwd=desk, env=installed)
    run("start", "--no-launch", cwd=desk, env=installed)
    assert {path.stem for path in desk.glob("epidemic-lessons/*.xlsx")} == set(lesson_modules())
    assert "index.html" in run("demo", cwd=desk, env=installed).stdout
    grades = grades_in(desk / "courseware-demo")
    for lesson in {lesson for _, lesson in grades}:
        right, partly, pasted, untouched = (grades[f"student0{n}", lesson] for n in range(1, 5))
        assert float(right["score"]) + float(right["pending"]) == float(right["max_score"])
        assert float(right["score"]) > float(partly["score"]) > float(pasted["score"]) > float(untouched["score"]) == 0
    assert "other files" in run("demo", tmp_path, expect=2).stderr


def test_start_never_overwrites_work(tmp_path):
    run("start", tmp_path, "--no-launch")
    (tmp_path / "03_sir.ipynb").write_text("my work", encoding="utf-8")
    before = contents(tmp_path)
    (tmp_path / "03_sir.xlsx").unlink()
    run("start", tmp_path, "--no-launch")
    assert contents(tmp_path) == before


def test_export_sets_values_and_never_overwrites_work(tmp_path):
    run("export", 3, "-o", tmp_path)
    run("export", "03_sir", "-o", tmp_path, "--solved", "--set", "k_i=0.25", "--set", "tau_i=8")
    path = tmp_path / "03_sir.xlsx"
    assert values_in(path)["Model"][8, 9] == pytest.approx(0.25 * 0.999)
    assert (check_workbook(path).status, check_workbook(path).findings) == ("graded", [])
    load_workbook(path).save(path)
    saved = path.read_bytes()
    assert "may hold work" in run("export", 3, "-o", tmp_path, expect=2).stderr
    assert path.read_bytes() == saved


def test_check_gives_an_exit_status_and_an_entry_for_every_file(tmp_path):
    for name, content in {
        "right.xlsx": written("03_sir", True),
        "blank.xlsx": written("03_sir", False),
        "bad": b"",
    }.items():
        (tmp_path / name).write_bytes(content)
    most = book_of("03_sir").points
    assert f"{most} of {most}" in run("check", "right.xlsx", cwd=tmp_path).stdout
    run("check", "right.xlsx", "blank.xlsx", "--annotate", "marked", cwd=tmp_path, expect=1)
    assert (tmp_path / "marked" / "blank-marked.xlsx").exists()
    entries = json.loads(run("check", "bad", "blank.xlsx", "right.xlsx", "--json", cwd=tmp_path, expect=2).stdout)
    assert [(e["file"], e["lesson"], e["status"], e["score"]) for e in entries] == [
        ("bad", None, "unreadable", 0),
        ("blank.xlsx", "03_sir", "graded", 0),
        ("right.xlsx", "03_sir", "graded", most),
    ]
    assert entries[1]["findings"][0].keys() >= {"sheet", "cell", "kind", "message"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("export 99 -o out", "no lesson '99'"),
        ("export 3 -o out --set k=1", "no parameter k;"),
        ("export 3 -o out --set k_i=fast", "name and a number"),
        ("export 3 -o out --set N=-5", "N must lie between"),
        ("export 3 -o out --set N_0=5000", "whole population"),
        ("grade . --course nowhere", "not a course"),
        ("data show --place Michgan --series deaths", "Michigan"),
        ("fit exponential --count 2", "--count does not apply"),
        ("fit exponential --start 2019-01-01", "lack 2019-01-01"),
        ("fit exponential --plot out.docx", ".png"),
        ("hand-in 3", "no 03_sir.ipynb"),
    ],
)
def test_an_error_is_one_sentence_and_leaves_nothing_behind(tmp_path, arguments, words):
    done = run(*arguments.split(), cwd=tmp_path, expect=2)
    assert words in done.stderr.splitlines()[-1]
    assert (done.stdout, list(tmp_path.iterdir())) == ("", [])


def test_data_show():
    done = run("data", "show", "--place", "USA")
    assert done.stdout.startswith("date,value\n2020-01-01,0\n")
    assert "seventh" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "name", "value"),
    [
        ("exponential --place US", "k_i", 0.2436),
        ("transitions --place US", "k_2", 0.1191),
        ("oscillators --place MI", "R_star", 1.18),
        ("waves --place US --end 2020-09-25 --count 2 --set skew_1=0.1", "skew_1", 0.1),
    ],
)
@pytest.mark.slow
def test_fit_prints_draws_and_writes_a_live_workbook(tmp_path, arguments, name, value):
    done = run("fit", *arguments.split(), "--json", "--plot", "fit.png", "--workbook", "fit.xlsx", cwd=tmp_path)
    fit = json.loads(done.stdout)
    assert fit["parameters"][name] == pytest.approx(value, rel=0.005)
    assert len(fit["dates"]) == len(fit["observed"]) == len(fit["fitted"])
    assert Image.open(tmp_path / "fit.png").width > 500
    numbers = [
        v for cells in values_in(tmp_path / "fit.xlsx").values() for v in cells.values() if isinstance(v, int | float)
    ]
    assert pytest.approx(fit["sum_of_squares"], rel=1e-4) in numbers
    assert reserved_names(tmp_path / "fit.xlsx") == set()


def test_fit_gives_nelsons_values_on_his_data(shared_data):
    def parameters(model, file, *more):
        done = run(
            "fit", model, "--data", shared_data / file, "--place", "US", "--start", "2020-02-26", "--json", *more
        )
        return json.loads(done.stdout)["parameters"]

    growth, spring = parameters("exponential", ECDC, "--end", "2020-03-16"), parameters("transitions", ECDC)
    assert (round(growth["N_0"], 1), round(growth["k_i"], 3)) == (23.2, 0.262)
    assert [round(spring[name], n) for name, n in [("k_1", 2), ("k_2", 2), ("t_12", 0), ("sigma_12", 1)]] == [
        0.6,
        0.12,
        27,
        12.3,
    ]
    assert round(parameters("transitions", JHU, "--count", 4, "--end", "2020-11-26")["k_5"], 3) == 0.182


@pytest.mark.slow
def test_fit_all_places(tmp_path):
    done = run("fit", "oscillators", "--all-places", "--plot", "states.svg", cwd=tmp_path)
    assert len(done.stdout.splitlines()) == 1 + 52
    assert "<svg" in (tmp_path / "states.svg").read_text(encoding="utf-8")


@pytest.mark.slow
def test_other_data_are_frozen_in_the_course_and_travel_with_the_workbook(shared_data, tmp_path):
    data = tmp_path / "cases.csv"
    data.write_bytes((shared_data / ECDC).read_bytes())
    said = run("export", 5, "-o", "too_short", "--data", data, cwd=tmp_path).stderr
    assert "05_sir_v keeps its own data" in said and "lack 2020-11-16" in said
    run("init", "course", 1, "--data", data, cwd=tmp_path)
    run("export", 1, "-o", "in/student01", "--solved", "--data", data, cwd=tmp_path)
    run("export", 1, "-o", "in/student02", "--solved", cwd=tmp_path)
    data.unlink()
    name = "01_unlimited_growth"
    (tmp_path / "in" / "student01" / "work.ipynb").write_bytes(
        (tmp_path / "course/source" / name / f"{name}.ipynb").read_bytes()
    )
    run("check", f"in/student01/{name}.xlsx", cwd=tmp_path)
    run("grade", "in", "--course", "course", cwd=tmp_path)
    own, other = grades_in(tmp_path / "course").values()
    assert float(own["score"]) + float(own["pending"]) == float(own["max_score"])
    assert "other data" in other["remarks"]
