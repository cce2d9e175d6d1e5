"""Three lessons on each platform; and the same grades, whatever the order of the commands and wherever they stop."""

import random
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest
from openpyxl import load_workbook

from courseware.course.grading import grade
from tests.support import term
from tests.support.classroom import zipped
from tests.support.term import (
    FIRST,
    LESSONS,
    NAMES,
    PLATFORMS,
    SECOND,
    SIR,
    Sent,
    download,
    export,
    filled_column,
    most,
    per_cent,
    table,
    work,
    worth,
)

SETTINGS = """
timezone = "UTC"
late_penalty = 25
[lessons.2]
due = 2026-10-05 23:59:00
extensions = { "Student Four" = 1 }
[lessons.3]
excused = ["Student Four"]
"""


def killed(course, *arguments):
    """Stop the command as soon as the download is in the history."""
    before = set(course.glob(".courseware/history/*.json"))
    with subprocess.Popen([sys.executable, "-m", "courseware", "grade", *arguments, "--course", course]) as process:
        while set(course.glob(".courseware/history/*.json")) == before and process.poll() is None:
            time.sleep(0.002)
        process.kill()
    assert process.returncode != 0


@pytest.mark.slow
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_term_ends_in_the_expected_gradebook(platform, sheets, tmp_path):
    (sheets / "settings.toml").write_text(SETTINGS, encoding="utf-8")
    whole_folder = {f"lessons/{FIRST}.xlsx": work(FIRST, 1, "pasted"), f"lessons/{SIR}.xlsx": work(SIR, 1)}
    weeks = [
        [Sent(1, FIRST), Sent(2, FIRST, "pasted"), Sent(3, FIRST, "slip"), Sent(4, FIRST)],
        [Sent(2, FIRST, "right", -2)],
        [Sent(1, SECOND, "slip"), Sent(2, SECOND, "right", 5), Sent(4, SECOND, "right", 5)],
        [Sent(1, SIR, files={"lessons.zip": zipped(whole_folder)}), Sent(2, SIR, "slip"), Sent(3, SIR)],
    ]
    on_platform = {}
    for week in (0, 1, 2, 0, 3):
        sent, lesson = weeks[week], weeks[week][0].lesson
        zip_file = download(tmp_path / "download.zip", platform, sent)
        gradebook = export(tmp_path / "export.csv", platform, on_platform, lesson, {s.student: s.time for s in sent})
        if week == 2:
            killed(sheets, zip_file, "--gradebook", gradebook)
        grade(zip_file, sheets, export=gradebook)
        for each in [lesson] if platform is term.moodle else LESSONS:
            cells = filled_column(sheets, "export.csv", "Grade" if platform is term.moodle else f"Lesson {each[1]}")
            on_platform |= {(n, each): cell for n, cell in zip(NAMES, cells[-4:], strict=True)}
        on_platform[3, FIRST] = on_platform[3, FIRST] if week else "50"  # the instructor's own doing

    excused = "EX" if platform in (term.canvas, term.gradescope) else ""
    assert [[on_platform[n, lesson].replace("Needs Grading", "") for lesson in LESSONS] for n in NAMES] == [
        ["100", per_cent(SECOND, worth(SECOND, "slip")), "100"],
        ["100", "75", per_cent(SIR, worth(SIR, "slip"))],
        ["50", "", "100"],
        ["100", "100", excused],
    ]
    rows = list(load_workbook(sheets / "results" / "term.xlsx")["Term"].values)[1:]
    assert [("Oné" in row[1], row[4], row[-1]) for row in rows] == [
        (True, most(SIR), None),
        (False, worth(SIR, "slip"), None),
        (False, most(SIR), SECOND),
        (False, "EX", None),
    ]


def random_downloads(platform, folder, chance):
    """Each has every student's attempt as it then stood. Gives also what the last attempt with any work earns."""
    paths, expected = [], {}
    for lesson in (FIRST, SIR):
        current, unused = {}, {n: chance.sample([*term.SLIPS, "untouched"], 4) for n in NAMES}
        for day in range(3):
            for n in chance.sample(list(NAMES), chance.randint(1, 3)):
                sent = current[n] = Sent(n, lesson, unused[n].pop(), 24 * day - 30)
                if sent.manner != "untouched" or (NAMES[n], lesson) not in expected:
                    expected[NAMES[n], lesson] = worth(lesson, sent.manner)
            paths.append(download(folder / f"{lesson} {day}.zip", platform, list(current.values())))
    return paths, expected


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("platform", PLATFORMS)
def test_any_order_and_any_repetition_gives_the_same_grades(platform, seed, sheets, tmp_path):
    chance = random.Random(f"{platform.__name__} {seed}")
    paths, expected = random_downloads(platform, tmp_path, chance)
    outcomes = []
    for trial in range(2):
        course = shutil.copytree(sheets, tmp_path / f"trial {trial}")
        (course / "settings.toml").write_text("timezone = 'UTC'\nlessons.3.due = 2026-10-05", encoding="utf-8")
        commands = paths + chance.choices(paths, k=2)
        for path in chance.sample(commands, len(commands)):
            rows = grade(shutil.copy(path, tmp_path / "download.zip"), course).rows
        outcomes.append([table(course / "results" / name) for name in ("grades.csv", "term.csv")])
        names = {name.lower().replace(" ", ""): name for name in NAMES.values()}
        assert {(names.get(row.name, row.name), row.lesson): row.score for row in rows} == expected
    assert outcomes[0] == outcomes[1]


class PowerCut(BaseException):
    pass


@pytest.mark.slow
def test_a_run_that_stops_before_any_of_its_writes_is_finished_by_the_next(sheets, send, tmp_path, monkeypatch):
    send(term.canvas, Sent(1, SIR, "slip"), export=export(tmp_path / "export.csv", term.canvas))
    gradebook = export(tmp_path / "export.csv", term.canvas, {(1, SIR): per_cent(SIR, worth(SIR, "slip"))})
    second, real = download(tmp_path / "second.zip", term.canvas, [Sent(1, SIR, "right", -2), Sent(2)]), Path.replace
    for last in count():
        course, writes = shutil.copytree(sheets, tmp_path / f"stopped {last}"), count()

        def replace(draft, target, last=last, writes=writes):
            if next(writes) == last:
                raise PowerCut
            return real(draft, target)

        with monkeypatch.context() as patch, suppress(PowerCut):
            patch.setattr(Path, "replace", replace)
            grade(second, course, export=gradebook)
            break
        assert grade(second, course, export=gradebook).changes == 2
        assert filled_column(course, "export.csv", "Lesson 3")[1:] == ["100", "100", "", ""]
        assert f"{most(SIR)} of {most(SIR)}" in (course / "results/feedback/4001/03_sir.html").read_text("utf-8")
    assert last > 15
