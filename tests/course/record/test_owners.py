"""One identity for the term: namesakes, groups and pairs."""

import pytest

from courseware.course.grading import grade
from tests.support import term
from tests.support.classroom import zipped
from tests.support.term import FIRST, SIR, Sent, canvas, export, filled_column, most, scores, settle, work, worth


@pytest.fixture
def give(sheets, tmp_path):
    def give(files, **options):
        (tmp_path / "in.zip").write_bytes(zipped(files))
        return grade(tmp_path / "in.zip", sheets, **options)

    return give


def test_ids_that_differ_only_by_case_have_folders_of_their_own(give, sheets):
    give({"ann/a.xlsx": work(SIR, 1)})
    assert scores(give({"Ann/a.xlsx": work(SIR, 2, "slip")})) == {"ann": most(SIR), "Ann": worth(SIR, "slip")}
    for folder in ("autograded", "results/feedback"):
        assert len({path.name.casefold() for path in (sheets / folder).iterdir()}) == 2


def test_work_that_came_by_email_joins_the_platforms(send, tmp_path):
    send(canvas, Sent(1, manner="slip"))
    assert len(send(term.folders, Sent(1)).rows) == 2
    assert scores(send(canvas, Sent(1, manner="slip"), export=export(tmp_path / "x.csv", canvas))) == {
        "4001": most(SIR)
    }


@pytest.mark.parametrize("platform", [term.moodle, term.brightspace])
def test_namesakes_are_told_apart_by_the_ids_in_their_work(platform, send, sheets, tmp_path, monkeypatch):
    monkeypatch.setitem(term.NAMES, 3, term.NAMES[2])
    send(platform, Sent(2, FIRST), Sent(3, FIRST, "slip"))
    graded = send(platform, Sent(3), Sent(2, manner="pasted"), export=export(tmp_path / "x.csv", platform))
    assert list(scores(graded, FIRST)) == list(scores(graded, SIR))
    assert [row.score for row in graded.rows] == [most(FIRST), worth(FIRST, "slip"), worth(SIR, "pasted"), most(SIR)]
    assert filled_column(sheets, "x.csv", "Grade" if platform is term.moodle else "Lesson 3")[2] == "100"


def test_a_name_that_the_export_lacks_is_flagged_until_its_owner_is_given(give, sheets, tmp_path):
    files = {"77-1 - Nick Name - Oct 5, 2026 930 AM/a.xlsx": work(SIR, 2)}
    (row,) = give(files, export=export(tmp_path / "x.csv", term.brightspace)).rows
    assert "77 (Nick Name) is in no export" in row.remarks
    assert settle(sheets, "owners = { 77 = 'student02' }").rows[0][:5] == (
        "student02",
        SIR,
        most(SIR),
        most(SIR),
        "graded",
    )


def test_a_pair_shares_one_submission_unless_each_hands_in(send, sheets, tmp_path):
    send(canvas, Sent(1), export=export(tmp_path / "x.csv", canvas))
    assert scores(settle(sheets, "pairs = [[4001, 'student02']]")) == {"4001": most(SIR), "4002": most(SIR)}
    assert scores(send(canvas, Sent(2, manner="slip"))) == {"4001": most(SIR), "4002": worth(SIR, "slip")}


def test_a_named_group_shares_only_what_it_hands_in_as_a_group(give, send, sheets, tmp_path):
    send(canvas, Sent(1, FIRST), export=export(tmp_path / "x.csv", canvas))
    settle(sheets, "[groups]\n'Team A' = ['student01', 'student02']")
    rows = give({"teama_4002_900_a.xlsx": work(SIR, 1)}).rows
    assert [(*row[:2], row.status) for row in rows] == [
        ("4001", FIRST, "graded"),
        ("4001", SIR, "graded"),
        ("4002", SIR, "graded"),
    ]


def test_gradescopes_submitters_all_get_the_mark(give):
    metadata = "submission_9:\n  :submitters:\n  - {':name': A, ':sid': 01}\n  - {':name': B, ':email': b@example.org}"
    graded = give({"submission_9/a.xlsx": work(SIR, 1), "submission_metadata.yml": metadata})
    assert scores(graded) == {"01": most(SIR), "b@example.org": most(SIR)}


def test_a_moodle_team_that_was_graded_before_its_worksheet_came(give, sheets, tmp_path):
    give({"Team A_12_assignsubmission_file/a.xlsx": work(SIR, 1)})
    lines = [
        "ID,Name,Status,Gruppe,Bewertung,Bestwertung",
        'Teilnehmer/in11,One,x,Team A,,"10,00"',
        'Teilnehmer/in12,Team Leader,x,Team B,,"10,00"',
    ]
    (tmp_path / "w.csv").write_text("\n".join(lines), encoding="utf-8")
    assert scores(grade(None, sheets, export=tmp_path / "w.csv")) == {"11": most(SIR)}
    assert filled_column(sheets, "w.csv", "Bewertung") == ["10", ""]
