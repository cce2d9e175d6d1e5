"""Whose file is whose, however the download was packed."""

import pytest

from courseware.course.intake.download import collect
from tests.support.classroom import zipped

WORK = b'{"cells": []}'
ATTEMPT = "attempt_2026-09-01-14-05-09"
CANVAS = {"onestudent_41_900_a.ipynb": WORK, "twostudent_42_901_a.ipynb": WORK}


@pytest.mark.parametrize("as_zip", [True, False])
@pytest.mark.parametrize(
    ("files", "students"),
    [
        ({"s1/a.ipynb": WORK, "s2/deep/er/a.ipynb": WORK}, ["s1", "s2"]),
        ({"s1/work/a.ipynb": WORK}, ["s1"]),
        ({"s1/03_sir/a.ipynb": WORK}, ["s1"]),
        ({"class/s1/a.ipynb": WORK, "class/s2/a.ipynb": WORK, "class/README.txt": b"x"}, ["s1", "s2"]),
        ({"submitted/s1/03_sir/a.ipynb": WORK}, ["s1"]),
        ({"s_1_200_x/a.ipynb": WORK, "s2/doe_1_222_a.ipynb": WORK}, ["s2", "s_1_200_x"]),
        ({"s1_2026_03_sir.ipynb": WORK, "s2_2026_03_sir.ipynb": WORK}, ["s1_2026", "s2_2026"]),
        ({"s1.zip": zipped({"a.ipynb": WORK}), "s2.zip": zipped({"a.ipynb": WORK})}, ["s1", "s2"]),
        ({f"download/{name}": WORK for name in CANVAS}, ["41", "42"]),
        ({"section A.zip": zipped(CANVAS), "s3/a.ipynb": WORK}, ["41", "42", "s3"]),
        ({"LATE_anon_x7Kq_900_a.ipynb": WORK, "Participant_77_assignsubmission_file_/a.ipynb": WORK}, ["77", "x7Kq"]),
        ({f"HW_3_a_b_{ATTEMPT}_a.ipynb": WORK, f"HW_3_c_{ATTEMPT}_a.ipynb": WORK}, ["a_b", "c"]),
        ({f"HW_3_st_01_{ATTEMPT}_a.ipynb": WORK, f"HW_3_st_01_{ATTEMPT}.txt": b"Name: S (st_01)\n"}, ["st_01"]),
    ],
)
def test_senders(tmp_path, files, students, as_zip):
    source, staging = tmp_path / "in", tmp_path / "staging"
    staging.mkdir()
    for name, content in {"": zipped(files)}.items() if as_zip else files.items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_bytes(content)
    found = collect(source, staging, ["03_sir"])
    assert sorted({file.sender.student for file in found if file.sender}) == students
