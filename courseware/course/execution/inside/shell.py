"""IPython as a notebook meets it, but with nobody at the keyboard, and with its outputs kept in a list."""

import builtins
import io
import tokenize
from base64 import b64encode
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.error import StdinNotImplementedError
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

__all__: list[str] = []

MAX_OUTPUT_CHARACTERS = 300_000


class Shell(InteractiveShell):
    """What clears the notebook's names or ends the kernel does nothing: it was not meant for the marker."""

    def __init__(self, **settings: Any) -> None:
        self.outputs: list[dict[str, Any]] = []
        self.room, self.typed, self.code = MAX_OUTPUT_CHARACTERS, "", ""
        config = Config(HistoryManager={"enabled": False})
        super().__init__(config=config, displayhook_class=_Results, display_pub_class=_Displays, **settings)
        for name in ("reset", "reset_selective", "xdel", "debug", "pdb"):
            self.register_magic_function(lambda line: None, magic_name=name)
        builtins.input = self._input

    def run_part(self, code: str, *, is_first: bool, is_last: bool, typed: str) -> BaseException | None:
        """Run part of a cell. Only the last part shows its value and the figures. ``typed`` is the saved output."""
        if is_first:
            self.room, self.typed = MAX_OUTPUT_CHARACTERS, typed
        self.outputs, self.code = [], code
        self.ast_node_interactivity = "last_expr" if is_last else "none"
        self.events.trigger = self._trigger if is_last else lambda *_: None
        with redirect_stdout(_Stream(self, "stdout")), redirect_stderr(_Stream(self, "stderr")):
            result = self.run_cell(code)
        error = result.error_before_exec or result.error_in_exec
        # "%run" wraps a missing file in a bare Exception.
        return error.__cause__ or error if error and type(error) is Exception else error

    def _trigger(self, *arguments: Any) -> None:
        type(self.events).trigger(self.events, *arguments)

    def keep(self, kind: str, text: str, picture: Any = None) -> None:
        # A test is marked by its value and by whether it warned, however much it printed.
        if self.room > 0 or kind == "result" or (kind == "stderr" and self.outputs[-1:] != [_LEFT_OUT]):
            self.room -= len(text) + len(picture or "") // 10
            is_over = self.room <= 0 and kind == "stderr"
            self.outputs.append(_LEFT_OUT if is_over else {"kind": kind, "text": text[:MAX_OUTPUT_CHARACTERS]})
            if picture:
                self.outputs[-1]["picture"] = _encoded(picture)

    def _input(self, prompt: object = "") -> str:
        """Jupyter saves a prompt with the reply, so the student's own can be given again."""
        _, found, rest = self.typed.partition(asked) if (asked := str(prompt).strip()) else ("", "", "")
        if not found:
            raise StdinNotImplementedError("nobody can type during marking")
        reply, _, self.typed = rest.partition("\n")
        print(asked, reply.strip())
        return reply.strip()

    def enable_matplotlib(self, gui: str | None = None) -> Any:
        return super().enable_matplotlib("inline")

    def enable_gui(self, gui: str | None = None) -> None:
        pass

    def reset(self, *_: Any, **__: Any) -> None:
        pass

    def ask_exit(self) -> None:
        pass

    def showtraceback(self, *_: Any, **__: Any) -> None:
        pass

    def showsyntaxerror(self, *_: Any, **__: Any) -> None:
        pass

    def init_virtualenv(self) -> None:
        pass


_LEFT_OUT = {"kind": "stderr", "text": "More was left out.\n"}


def _encoded(picture: bytes | str) -> str:
    return b64encode(picture).decode() if isinstance(picture, bytes) else str(picture)


class _Stream(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, shell: Shell, name: str) -> None:
        self._shell, self._name = shell, name

    def write(self, text: str) -> int:
        if text:
            self._shell.keep(self._name, text)
        return len(text)


class _Results(DisplayHook):
    shell: Any

    def quiet(self) -> bool:
        # IPython 7, which Colab has, tests for the semicolon only in a history that is not kept here.
        tokens = tokenize.generate_tokens(io.StringIO(self.shell.transform_cell(self.shell.code)).readline)
        return [each.string for each in tokens if each.string.strip() and each.type != tokenize.COMMENT][-1:] == [";"]

    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: dict, md_dict: Any = None) -> None:
        self.shell.keep("result", str(format_dict.get("text/plain", "")), format_dict.get("image/png"))

    def finish_displayhook(self) -> None:
        self._is_active = False


class _Displays(DisplayPublisher):
    shell: Any

    def publish(self, data: dict, *_: Any, **__: Any) -> None:
        self.shell.keep("display", str(data.get("text/plain", "")), data.get("image/png"))

    def clear_output(self, wait: bool = False) -> None:
        pass
