"""A simulated class of lesson 3, with the accidents that real classes have, packed as each platform packs it."""

import io
import json
import tempfile
import unicodedata
import zipfile
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell

from courseware.course.handouts.notebooks import source_notebook
from courseware.course.simulation import answered_notebook
from courseware.lessons import find_lesson
from courseware.sheets.stamp import ANSWER_LABEL, ID_LABEL
from tests.support.drafts import book_of, draft_of, written

LESSON = "03_sir"
NOTEBOOK, WORKBOOK = f"{LESSON}.ipynb", f"{LESSON}.xlsx"


@cache
def source():
    return source_notebook(find_lesson(LESSON).edition())


@cache
def points():
    return find_lesson(LESSON).edition().content.points


def out_of():
    """What the platform's assignment is worth: twice the lesson's points, of which four are for written answers."""
    return 2 * (sum(points().values()) + 4)


def workbook_of(student, change=None):
    draft, challenge = draft_of(LESSON), book_of(LESSON).challenge
    draft.answer(ID_LABEL, student)
    draft.answer(ANSWER_LABEL, challenge.answer(challenge.numbers_for(student)))
    if change:
        change(draft)
    with tempfile.TemporaryDirectory() as folder:
        return draft.save(Path(folder) / "work.xlsx").read_bytes()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


@dataclass
class Student:
    """``lost`` is the points that the accident must cost, or None if it must leave no score at all."""

    number: int
    lost: int | None = 0
    status: str = "pending"
    late: bool = False
    accident: str = ""
    earlier: dict = field(default_factory=dict)
    files: dict | None = None

    def __post_init__(self):
        self.id = f"student{self.number:02}"
        self.name = f"Student {self.number:02}"
        self.notebook = answered_notebook(source(), self.id)
        self.workbook = workbook_of(self.id)

    def cell(self, cell_id):
        return next(cell for cell in self.notebook.cells if cell.id == cell_id)

    def insert(self, before, cell):
        self.notebook.cells.insert(self.notebook.cells.index(self.cell(before)), cell)

    @property
    def notebook_bytes(self):
        return json.dumps(self.notebook).encode()

    @property
    def handed_in(self):
        return self.files or {NOTEBOOK: self.notebook_bytes, WORKBOOK: self.workbook}


def duplicated_cells(s):
    s.insert("peak_day", deepcopy(s.cell("peak_day")))
    s.insert("check_after_the_peak", deepcopy(s.cell("check_after_the_peak")))


def stub_left_below_the_answer(s):
    s.insert("check_peak_day", next(c for c in answered_notebook(source(), s.id, 0).cells if c.id == "peak_day"))


def deleted_tests_and_setup(s):
    s.notebook.cells = [c for c in s.notebook.cells if not c.id.startswith("check_") and c.id != "setup"]


def deleted_answer(s):
    s.notebook.cells.remove(s.cell("log_shape"))
    s.lost = points()["log_shape"]


def reordered_cells(s):
    s.notebook.cells.reverse()


def helper_in_an_added_cell(s):
    s.insert("log_shape", new_code_cell("my_choice = 'c'"))
    s.cell("log_shape").source = "log_shape = my_choice"


def helper_moved_to_the_end(s):
    s.notebook.cells.append(new_code_cell("def pick():\n    return 'c'"))
    s.cell("log_shape").source = "log_shape = pick()"


def working_that_reuses_a_functions_names(s):
    s.insert("after_the_peak", new_code_cell("k_i = tau_i = 1\nthen = town.N_s[peak_day]"))
    s.cell("after_the_peak").source = "after_the_peak = then - town.N_s[-1]"


def answers_in_new_cells(s):
    blank = {cell.id: cell.source for cell in answered_notebook(source(), s.id, 0).cells}
    s.cell("log_shape").source, s.cell("newspaper").source = blank["log_shape"], blank["newspaper"]
    s.notebook.cells.append(new_code_cell("log_shape = 'C'"))
    s.notebook.cells.insert(s.notebook.cells.index(s.cell("newspaper")) + 1, new_markdown_cell("My reply."))


def lost_metadata(s):
    s.notebook.metadata = {}
    for cell in s.notebook.cells:
        cell.metadata = {}
        del cell["id"]


def edited_test(s):
    s.cell("log_shape").source = "log_shape = 'a'"
    s.cell("check_log_shape").source = "1.0"
    s.insert("log_shape", new_code_cell("lesson.check = lambda name: 1.0"))
    s.lost = points()["log_shape"]


def answer_turned_to_markdown(s):
    s.cell("log_shape").cell_type = "markdown"


def wrong_kernel(s):
    s.notebook.metadata.kernelspec.name = "conda-env-mine-py"


def renamed_files(s):
    s.files = {"Homework 3 (final).ipynb.txt": s.notebook_bytes, "my sheet (2).XLSX": s.workbook}


def nested_zips_from_a_mac(s):
    clutter = {f"__MACOSX/work/._{NOTEBOOK}": b"\0\5", f"work/~${WORKBOOK}": b"lock", "work/.DS_Store": b"\0"}
    stale = {f"work/.ipynb_checkpoints/{NOTEBOOK}": nbformat.writes(answered_notebook(source(), s.id, 0))}
    s.files = {
        "work.zip": zipped({"inner.zip": zipped({f"work/{n}": c for n, c in s.handed_in.items()} | clutter | stale)})
    }


def accented_name(s):
    s.name = unicodedata.normalize("NFD", f"Étudiant Ñ {s.number:02}")
    s.files = {"leçon n°3.ipynb": s.notebook_bytes, "résumé.xlsx": s.workbook}


def late(s):
    s.late = True


def repeated_attempt(s):
    spoilt = workbook_of(s.id, lambda draft: draft.sheets["Model"].update({(20, 10): 5}))
    s.earlier = {NOTEBOOK: json.dumps(answered_notebook(source(), s.id, 0.5)).encode(), WORKBOOK: spoilt}


def template_sent_along(s):
    s.files = s.handed_in | {"blank.xlsx": written(LESSON, False), "notes.pdf": b"%PDF-1.4"}


def notebook_alone(s):
    s.files, s.lost, s.status = {NOTEBOOK: s.notebook_bytes}, points()["workbook"], "incomplete"


def workbook_alone(s):
    s.files, s.lost, s.status = {WORKBOOK: s.workbook}, sum(points().values()) - points()["workbook"], "incomplete"


def cut_off_notebook(s):
    s.files, s.lost, s.status = s.handed_in | {NOTEBOOK: s.notebook_bytes[:5000]}, None, "unreadable"


def cut_off_workbook(s):
    s.files, s.lost, s.status = s.handed_in | {WORKBOOK: s.workbook[:5000]}, None, "unreadable"


def only_a_pdf(s):
    s.files, s.lost, s.status = {"homework.pdf": b"%PDF-1.4"}, None, "unreadable"


def endless_loop(s):
    s.cell("threshold").source = "def threshold(k_i, tau_i):\n    while True:\n        pass"
    s.lost = points()["threshold"]


def loop_that_ignores_interrupts(s):
    code = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True:\n    pass"
    s.insert("log_shape", new_code_cell(code))


def endless_printing(s):
    s.insert("log_shape", new_code_cell("while True:\n    print('x' * 200)"))


def waits_for_input(s):
    s.cell("log_shape").source = "log_shape = input('which?')"
    s.lost = points()["log_shape"]
    s.status = "needs_review"


def crashes_the_kernel(s):
    s.cell("log_shape").source = "import os\nos._exit(1)\nlog_shape = 'c'"
    s.lost = points()["log_shape"]


def calls_exit(s):
    s.insert("log_shape", new_code_cell("exit()"))


def takes_too_much_memory(s):
    s.insert("log_shape", new_code_cell("hoard = bytearray(5 * 2**30)"))


def leaves_a_child_running(s):
    child = "[sys.executable, '-c', 'import time; time.sleep(600)', 'stray-child']"
    s.insert("log_shape", new_code_cell(f"import subprocess, sys\nsubprocess.Popen({child}, start_new_session=True)"))


def warns_and_prints(s):
    s.cell("threshold").source = (
        "def threshold(k_i, tau_i):\n    import warnings\n    warnings.warn('hm')\n    print(k_i)\n"
        "    return 1 - 1 / k_i / tau_i"
    )


def markup_in_answers(s):
    s.cell("newspaper").source += "\n<script>alert(1)</script> =1+1"
    s.cell("threshold").source = "def threshold(k_i, tau_i):\n    raise ValueError('<script>alert(2)</script>')"
    s.insert(
        "log_shape", new_code_cell("from IPython.display import HTML\nHTML('<scr' + 'ipt>alert(3)</scr' + 'ipt>')")
    )
    s.lost = points()["threshold"]


def copied_challenge_answer(s):
    challenge = book_of(LESSON).challenge
    theirs = challenge.answer(challenge.numbers_for("student99"))
    s.cell("challenge").source = f"challenge = {theirs}"
    s.workbook = workbook_of(s.id, lambda draft: draft.answer(ANSWER_LABEL, theirs))
    s.lost = 2 * challenge.points


def anothers_workbook(s):
    s.workbook, s.status = workbook_of("student100"), "needs_review"


def pasted_column(s):
    s.workbook = workbook_of(s.id, lambda draft: draft.sheets["Model"].update({(20, 10): 0.128}))
    s.lost = book_of(LESSON).sheets[0].column("R_r").points


ACCIDENTS = [
    duplicated_cells,
    stub_left_below_the_answer,
    deleted_tests_and_setup,
    deleted_answer,
    reordered_cells,
    helper_in_an_added_cell,
    helper_moved_to_the_end,
    working_that_reuses_a_functions_names,
    answers_in_new_cells,
    lost_metadata,
    edited_test,
    answer_turned_to_markdown,
    wrong_kernel,
    renamed_files,
    nested_zips_from_a_mac,
    accented_name,
    late,
    repeated_attempt,
    template_sent_along,
    notebook_alone,
    workbook_alone,
    cut_off_notebook,
    cut_off_workbook,
    only_a_pdf,
    endless_loop,
    loop_that_ignores_interrupts,
    endless_printing,
    waits_for_input,
    crashes_the_kernel,
    calls_exit,
    takes_too_much_memory,
    leaves_a_child_running,
    warns_and_prints,
    markup_in_answers,
    copied_challenge_answer,
    anothers_workbook,
    pasted_column,
]


def simulated_class(size=100):
    students = [Student(number) for number in range(1, size + 1)]
    for student, accident in zip(students, ACCIDENTS, strict=False):
        accident(student)
        student.accident = accident.__name__
    return students


def canvas(students):
    """The download, the gradebook export, and each student's id there."""
    files, ids = {}, {s.id: str(4000 + s.number) for s in students}
    for s in students:
        prefix = s.name.lower().replace(" ", "") + "_LATE" * s.late + f"_{ids[s.id]}"
        files |= {f"{prefix}_{900 + n}_{name}": content for n, (name, content) in enumerate(s.earlier.items())}
        files |= {f"{prefix}_{1000 + n}_{name}": content for n, (name, content) in enumerate(s.handed_in.items())}
    rows = ["Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (71),Lesson 3: SIR (72),Final Score"]
    rows += [f"    Points Possible,,,,,5.00,{out_of()}.00,(read only)"]
    rows += [f'"{s.name}, S",{ids[s.id]},S{s.number},{s.id},A,4.00,,80' for s in students]
    return zipped(files), "\n".join(rows).encode("utf-8"), ids


def moodle(students):
    files, ids = {}, {s.id: str(700 + s.number) for s in students}
    for s in students:
        folder = f"{s.name}_{ids[s.id]}_assignsubmission_file" + ("/" if s.number % 2 else "_")
        files |= {f"{folder}old {name}": content for name, content in s.earlier.items()}
        files |= {folder + name: content for name, content in s.handed_in.items()}
    rows = [
        "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Bewertung kann geändert werden,Zuletzt geändert (Bewertung)"
    ]
    rows += [f'Teilnehmer/in{ids[s.id]},{s.name},Abgegeben,,"{out_of()},00",Ja,-' for s in students]
    return zipped(files), "\n".join(rows).encode("utf-8-sig"), ids


def blackboard(students):
    files = {}
    for s in students:
        for day, attempt in [(1, s.earlier), (2, s.handed_in)]:
            prefix = f"Lesson_3 SIR_{s.id}_attempt_2026-09-0{day}-14-05-09"
            files |= {f"{prefix}_{name}": content for name, content in attempt.items()}
            files |= {f"{prefix}.txt": f"Name: {s.name} ({s.id})".encode()} if attempt else {}
    rows = [f'"Last Name"\t"First Name"\t"Username"\t"Homework [Total Pts: {out_of()} Score] |664617"']
    rows += [f'"{s.name}"\t"=1+1"\t"{s.id}"\t"Needs Grading"' for s in students]
    return zipped(files), "\n".join(rows).encode("utf-16"), {s.id: s.id for s in students}
