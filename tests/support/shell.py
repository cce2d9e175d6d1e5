"""A notebook's cells, run by IPython in this process."""

from contextlib import contextmanager

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from courseware.notebook import verdicts
from courseware.sheets.history import FORMAT_VERSION

OPENING = f'from courseware import open_lesson\nlesson = open_lesson("03_sir", globals(), format={FORMAT_VERSION})'


@contextmanager
def lesson_shell():
    """One that has opened lesson 3 in the working folder."""
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    try:
        shown(shell, OPENING)
        yield shell
    finally:
        verdicts._watching.clear()
        shell.restore_sys_module_state()
        shell.cleanup()
        InteractiveShell.clear_instance()


def shown(shell, code):
    """The data of each output of a cell."""
    with capture_output() as captured:
        value = shell.run_cell(code).result
    assert "Error in callback" not in captured.stdout
    last = [] if value is None else [shell.display_formatter.format(value)[0]]
    return [output.data for output in captured.outputs] + last
