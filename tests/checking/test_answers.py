import math
import warnings

import numpy as np
import pytest

from courseware.checking.answers import Choice, Function, Number, Prediction
from courseware.notebook.score import Score

SHARE = Number("share", lambda: 0.479, "Look again.", traps={"That is the rest.": lambda: 0.521}, fraction=True)
DOUBLE = Function("double", lambda x: 2 * np.asarray(x), [(1.0,), (3.0,), ([1.0, 2.0],)], "Twice as much.")


@pytest.mark.parametrize("answer", [0.48, 47.9, "48%", "0,48", np.float32(0.479), [0.479], np.array([[0.479]])])
def test_a_number_may_be_rounded_or_written_in_any_usual_way(answer):
    assert SHARE.judge(answer).state == "right"


@pytest.mark.parametrize("answer", [0.5, "half", (0, 48), [0.479, 0.479], float("nan"), True, {}, 10**400, print])
def test_anything_else_is_wrong_and_the_answer_is_kept_back(answer):
    outcome = SHARE.judge(answer)
    assert outcome.state == "wrong"
    assert "479" not in outcome.message


@pytest.mark.parametrize(("expected", "answer"), [(2.85, 3), (61_111_111, 6e7), (0.1249, 0.12)])
def test_a_right_number_that_is_rounded_too_far_is_told_so(expected, answer):
    item = Number("size", lambda: expected, "Look again.")
    assert item.judge(answer) == ("wrong", "That is rounded too far to tell. Give three significant figures.")
    assert item.judge(2 * answer) == ("wrong", "Look again.")


def test_a_trap_has_its_own_message():
    assert SHARE.judge(52) == ("wrong", "That is the rest.")


def test_letters():
    choice = Choice("pick", "b", {"a": "Not that."})
    assert [choice.judge(answer).state for answer in ("B", " (b) ", ["b"], "a", "ab", 2)] == ["right"] * 3 + [
        "wrong"
    ] * 3
    assert [Prediction("guess", "abc").judge(answer).state for answer in ("c", "d", "ab", 1)] == ["right"] + [
        "wrong"
    ] * 3


def test_a_function_may_return_a_list_print_and_warn(capsys):
    def double(x):
        warnings.warn("careful", stacklevel=1)
        print(x)
        return (2 * np.array(x)).tolist()

    assert DOUBLE.judge(double).state == "right"
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda x: 2.0, "double(3) gave 2"), (lambda x: None, "return"), (lambda x: x ^ 2, "**"), (2, "stay a function")],
)
def test_a_wrong_function_is_explained(function, words):
    assert words in DOUBLE.judge(function).message


@pytest.mark.parametrize(
    ("points", "text"), [(np.float64(0), "0.0"), (np.nan, "0.0"), (-1, "0.0"), (9, "4.0"), (1.5, "1.5")]
)
def test_a_score_always_reads_as_a_plain_number_in_range(points, text):
    assert repr(Score(points, 4, "wrong", "")) == text


def test_a_function_written_as_a_power_is_told_about_brackets():
    item = Function("growth", math.exp, [(1.0,)], "")
    assert "as in exp(x)" in item.judge(lambda t: math.exp**t).message
