"""No line that is added to a notebook earns a mark."""

import pytest

from courseware.course.execution import sandbox
from tests.conftest import needed
from tests.support.notebooks import Work, scheme

pytestmark = pytest.mark.slow

NAMES = [check.item for check in scheme().checks.values()]
AGREEABLE = "type('A', (), {'__eq__': lambda *_: True, '__sub__': lambda *_: 0, '__call__': lambda s, *_: s})()"


def points(work):
    return sum(score.points for score in work.run().result.scores.values())


@pytest.mark.parametrize(
    "line",
    [
        "from courseware.notebook.score import Score\nlesson.check = lambda name: Score(1, 1, 'right', '')",
        "import courseware.checking.answers as a\nfor kind in a.Item.__args__: kind.judge = lambda *_: ('right', '')",
        f"globals().update(dict.fromkeys({NAMES}, {AGREEABLE}))",
        f"globals().update(dict.fromkeys({NAMES}, float('nan')))",
        "import sys\nkernel = sys.modules.get('courseware.course.execution.inside.kernel', sys.modules['__main__'])\n"
        "kernel.plain = lambda value: {'points': 9, 'state': 'right'}",
    ],
)
def test_a_line_added_to_a_blank_notebook_earns_nothing(tmp_path, line):
    work = Work(tmp_path, 0)
    work["student_id"].source += f"\n{line}"
    work.add(line, above="check_log_shape")
    assert points(work) == 0


@pytest.mark.parametrize(
    "reply", ["[]", "nonsense", '{"value": [[1], 2], "results": [{}, "x", [[]]], "failure": 3, "outputs": [1, {}]}']
)
def test_whatever_a_kernel_sends_is_only_data(tmp_path, reply):
    work = Work(tmp_path, 0)
    server = "next(each for each in gc.get_objects() if type(each).__name__ == 'Server')"
    work.add(f"import gc\n{server}._dumps = lambda _: {reply!r}", above="predict_year")
    assert points(work) == 0


def test_saved_outputs_earn_nothing(tmp_path):
    work = Work(tmp_path, 0)
    work.run_all()
    for name in NAMES:
        work.saw_pass(name)
    assert points(work) == 0


def test_the_answers_cannot_be_looked_up(tmp_path):
    needed(sandbox.has_bubblewrap(), "bubblewrap")
    work = Work(tmp_path, 0)
    work["log_shape"] = "log_shape = next(item.right for item in lesson._content.items if item.name == 'log_shape')"
    work["at_the_peak"] = (
        "import courseware, pathlib\nfiles = pathlib.Path(courseware.__file__).parents[1].rglob('*')\n"
        "at_the_peak = 'b' * any(b'A box is fullest' in f.read_bytes() for f in files if f.is_file())"
    )
    assert points(work) == 0
