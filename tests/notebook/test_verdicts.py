import pytest

from courseware.notebook.session import Session
from tests.support.shell import OPENING, lesson_shell, shown


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lesson_shell() as shell:
        yield shell


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("# Answer: peak_day\npeak_day = 118", "✓ Done."),
        ("# Answer: peak_day\npeak_day = 105", "peak in the infection rate"),
        ("# Answer: peak_day\npeak_day = ...", "Not answered yet"),
        ("peak_day = 100 + 18", "✓ Done."),
        ("# Answer: threshold\ndef threshold(k_i, tau_i): return 1 - 1 / (k_i * tau_i)", "2 of 2"),
        ("# Answer: log_shape\nlog_shape = c", "needs quotation marks"),
        ("# Answer: peak_day\npeak_day = 118 days", "Your cell stopped with SyntaxError"),
    ],
)
def test_an_answer_gets_one_verdict_each_time_that_it_is_run(shell, code, words):
    shown(shell, OPENING)
    for _ in range(1 + code.startswith("#")):
        (verdict,) = shown(shell, code)
        assert words in verdict["text/html"]
    assert shown(shell, "working = 3") == []


def test_a_check_still_gives_nbgrader_its_number_without_repeating_the_verdict(shell):
    shown(shell, "# Answer: peak_day\npeak_day = 118")
    (check,) = shown(shell, 'lesson.check("peak_day")')
    assert check["text/plain"] == "1.0" and "Done" not in check["text/html"]
    assert "Not answered yet" in shown(shell, 'lesson.check("after_the_peak")')[0]["text/html"]


def test_nothing_is_checked_or_shown_while_grading(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    checked = []
    monkeypatch.setattr(Session, "check", lambda _, name: checked.append(name))
    with lesson_shell() as shell:
        assert shown(shell, "# Answer: peak_day\npeak_day = 118\nlesson.hand_in()") == []
    assert checked == []
