"""Ordinary habits cost nothing, and only what truly cannot be known waits for a person."""

import pytest
from nbformat.v4 import new_output

from courseware.course.execution import process
from courseware.course.execution.process import Conditions
from courseware.course.execution.run import run_notebook
from courseware.course.execution.scheme import scheme_of
from courseware.course.handouts.notebooks import release_of, role
from courseware.course.intake.notebook_file import read_notebook
from courseware.student.hand_in import prepare
from tests.support.notebooks import Work, not_right, scheme

THRESHOLD = "def threshold(k_i, tau_i):\n    return 1 - 1 / (k_i * tau_i)"


@pytest.fixture
def work(tmp_path):
    return Work(tmp_path)


@pytest.mark.parametrize(
    "habit",
    [
        "%reset -f\n%reset\n%reset_selective -f town\n%xdel town\nget_ipython().reset()",
        "del lesson",
        "import os\nos.chdir('/')\n%cd /content/drive/MyDrive\n!ls\n%load_ext nothing_of_the_kind\n%nonsense",
        "round = max = np = 2\nprint = 1\ninput = 'x'\nfloat = 3\nimport json\njson.dumps = json.loads = None",
        "!pip install nothing-of-the-kind\n%pip install -q nor-this\nbreakpoint()\nhelp(len)\nexit()\nquit",
        "import sys\nsys.stdout = None\nsys.exit()",
        "import os\nos.write(1, b'noise\\n')\nos.fork()",
        "len?",
        "%%bash\necho hello",
        "import asyncio\nawait asyncio.sleep(0)",
    ],
)
def test_a_habit_in_a_cell_of_its_own(work, habit):
    work.add(habit, above="peak_day")
    assert not_right(work.run().result) == {}


def test_habits_inside_the_answers(work):
    work["susceptible_at_end"] = "%%time\n" + work["susceptible_at_end"].source
    work["sir_algorithm"] = "from google.colab import drive\ndrive.mount('/x')\n" + work["sir_algorithm"].source
    work["peak_day"] = "import nothing_of_the_kind as sns\nsns.set_theme()\n%time peak_day = town.N_i.argmax()"
    work["boys_to_protect"] = (
        "notes = open('C:/Users/me/notes.txt').read()\n%timeit 1\n" + work["boys_to_protect"].source
    )
    work["threshold"] = f"k = float(input('k_i? '))\n{THRESHOLD}\nprint(threshold(k, 16))\nlesson.check('threshold')"
    work["log_shape"] = "  log_shape = 'C'"
    assert not_right(work.run().result) == {}


@pytest.mark.slow
def test_a_plot_is_drawn_for_the_marker_whatever_the_backend(work):
    work["peak_day"] = (
        "%matplotlib widget\nimport matplotlib.pyplot as plt\nplt.plot(town.N_i)\nplt.title('Ill')\npeak_day = 118"
    )
    run = work.run()
    (outputs,) = [cell.outputs for cell in run.notebook.cells if cell.id == "peak_day"]
    assert (not_right(run.result), ["image/png" in each.data for each in outputs]) == ({}, [True])


def test_only_what_hangs_on_the_keyboard_waits_for_a_person(work):
    work["student_id"] = 'student_id = input("Your id: ")'
    work["peak_day"] = "peak_day = 118\npeak_day = int(input())"
    waiting = ["peak_day", "after_the_peak", "challenge"]
    assert not_right(work.run().result) == dict.fromkeys(waiting, "pending")
    work["challenge"] = "challenge = 123.4"
    assert not_right(work.run().result) == dict.fromkeys(waiting, "pending")


def test_a_reply_that_jupyter_saved_is_given_again(work):
    work["student_id"] = 'student_id = input("Your id: ")'
    work["student_id"].outputs = [new_output("stream", name="stdout", text="Your id:  student01\n")]
    assert not_right(work.run().result) == {}


@pytest.mark.parametrize("line", ["from mine import threshold", "from mine import *", "%run mine.py"])
def test_a_students_own_file_is_used_or_missed(work, line):
    work["threshold"] = line
    assert not_right(work.run().result) == {"threshold": "pending"}
    work.files = {"mine.py": THRESHOLD.encode(), "random.py": b"1 / 0", "../outside.py": b""}
    assert not_right(work.run().result) == {}


def test_hand_in_runs_and_packs_the_files_that_a_notebook_names(work, tmp_path):
    work["threshold"] = "from mine import threshold"
    files = {"mine.py": "from base import *", "base.py": THRESHOLD, "unused.py": "", "diary.txt": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    done = prepare(str(work.save())).to_dict()
    assert (done["scores"]["threshold"]["state"], done["files"]) == ("right", ["work.ipynb", "mine.py", "base.py"])


def test_a_notebook_can_be_its_own_standard(work):
    own = scheme_of(release_of(work.save()), scheme().content)
    assert not_right(run_notebook(read_notebook(work.path), own, Conditions({})).result) == {}


def test_an_error_that_the_student_saw_too_is_theirs(work):
    work["threshold"] = f"import nunpy\n{THRESHOLD}"
    work["threshold"].outputs = [new_output("error", ename="ModuleNotFoundError", evalue="", traceback=[])]
    work["log_shape"] = "log_shape = c"
    result = work.run().result
    assert not_right(result) == {"threshold": "wrong", "log_shape": "wrong"}
    assert "NameError" in result.scores["check_log_shape"].message


def test_cells_may_stand_above_those_that_they_need(work):
    work["peak_day"] = "peak_day = day_of(larger) + gap"
    work.add("def day_of(table):\n    return table.N_i.argmax()", below="check_challenge")
    work.add(
        "larger = sir(N=2000, k_i=0.12, tau_i=16, N_0=1, steps=350)\ngap = town.N_i.argmax() - larger.N_i.argmax()",
        below="check_log_shape",
    )
    assert not_right(work.run().result) == {}


def test_a_saved_pass_is_tried_in_the_saved_order_and_else_goes_to_a_person(work):
    work.add("day = 50", above="peak_day")
    work["peak_day"] = "peak_day = day"
    work["after_the_peak"] = "after_the_peak = town.N_s[118] - town.N_s[-1]"
    later = work.add("day = 118", below="check_challenge")
    work.run_all()
    assert not_right(work.run().result) == {"peak_day": "wrong"}
    work.saw_pass("peak_day")
    work.run_all(later, work["peak_day"], work["check_peak_day"])
    result = work.run().result
    assert (not_right(result), result.answers["peak_day"]) == ({}, 118)
    assert "saved order" in result.notes[-1]
    work.notebook.cells.remove(later)
    assert not_right(work.run().result) == {"peak_day": "pending"}


def test_a_slow_cell_is_waited_for_once_and_costs_only_itself(work):
    work["threshold"] = "def threshold(k_i, tau_i):\n    while True:\n        pass"
    work["peak_day"].source += "\nimport os\nos._exit(1)"
    result = work.run(seconds=1).result
    assert not_right(result) == {"threshold": "wrong"}
    assert "endless loop" in result.scores["check_threshold"].message


def test_what_time_did_not_allow_goes_to_a_person(work, monkeypatch):
    monkeypatch.setattr(process, "_CELLS_PER_NOTEBOOK", 0)
    result = work.run().result
    assert not result.is_finished
    assert set(not_right(result).values()) == {"pending"} and "log_shape" not in not_right(result)


def test_letters_and_numbers_need_no_kernel(tmp_path, monkeypatch):
    monkeypatch.setattr(process.Kernel, "ask", None)
    work = Work(tmp_path, 0)
    given = {"student_id": 4001, "predict_year": "' (A) '", "peak_day": "'118'", "after_the_peak": 1, "challenge": 2.5}
    for name, text in given.items():
        work[name].source += f"\n{name} = {text}"
    result = work.run().result
    assert result.answers == {"predict_year": "a", "peak_day": "118", "after_the_peak": 1, "challenge": 2.5}
    missed = not_right(result)
    assert [missed.pop(name) for name in ("after_the_peak", "challenge")] == ["wrong", "wrong"]
    assert set(missed.values()) == {"unanswered"}
    assert len(missed) == sum(role(cell) == "check" for cell in work.notebook.cells) - 5
