"""However a kernel is started, it has nothing of the instructor's and nothing of another student's."""

import ast
import socket
import time
from contextlib import closing

import psutil
import pytest

from courseware.course.execution import sandbox
from courseware.course.execution.launch import Nursery
from courseware.course.execution.process import Conditions, Kernel, Stopped
from tests.conftest import needed

WRITABLE = """
import os, pathlib, sys
folders = ['.', '..', '/', '/tmp', '/dev', '/dev/shm', '/scratch', sys.prefix, os.environ['HOME']]
notes = [pathlib.Path(folder, 'left-by-a-student') for folder in folders]
def leave(note):
    try:
        note.touch()
    except OSError:
        pass
"""
SLEEPER = "import subprocess\nsubprocess.Popen(['sleep', '612.5'], start_new_session=True);"


@pytest.fixture(params=["fresh", "copied"])
def start(request):
    needed(sandbox.has_bubblewrap(), "bubblewrap")
    with Nursery() as nursery:
        chosen = nursery if request.param == "copied" else None
        yield lambda files=(): closing(Kernel(Conditions(dict(files), nursery=chosen), "", None))
        needed(nursery.is_usable, "namespaces within namespaces")


def value(kernel, code):
    reply = kernel.ask("run", code=code, is_first=True, is_last=True, typed="")
    assert reply["failure"] is None
    return ast.literal_eval(reply["outputs"][-1]["text"]) if reply["outputs"] else None


def sleepers():
    return [each for each in psutil.process_iter(["cmdline"]) if each.info["cmdline"] == ["sleep", "612.5"]]


def test_students_share_no_file_process_socket_or_state(start):
    look = f"""{WRITABLE}
import builtins, socket
commands = b''.join(each.read_bytes() for each in pathlib.Path('/proc').glob('*/cmdline'))
is_listening = socket.socket(socket.AF_UNIX).connect_ex('\\0a-students-own') == 0
[any(n.exists() for n in notes), os.path.exists('mine.py'), b'612.5' in commands, is_listening, hasattr(builtins, 'x')]
"""
    with start({"mine.py": b""}) as first, start() as beside:
        value(first, f"{WRITABLE}\nlist(map(leave, notes))\nimport builtins\nbuiltins.x = 1\n{SLEEPER}")
        value(first, "import socket\nown = socket.socket(socket.AF_UNIX)\nown.bind('\\0a-students-own')\nown.listen()")
        assert value(first, look).count(True) >= 4 and sleepers()
        assert value(beside, look) == [False] * 5
    with start() as after:
        assert value(after, look) == [False] * 5
    deadline = time.monotonic() + 10
    while sleepers():
        assert time.monotonic() < deadline


def test_a_kernel_has_none_of_the_instructors_files_network_or_rights(start, tmp_path, monkeypatch):
    monkeypatch.setenv("INSTRUCTORS_TOKEN", "secret")
    with socket.create_server(("127.0.0.1", 0)) as server, start() as kernel:
        code = f"""
import ctypes, os, socket, sys
capabilities = (ctypes.c_uint32 * 6)(1)
ctypes.CDLL(None).capget((ctypes.c_uint32 * 2)(0x20080522, 0), capabilities)
[os.path.exists({str(tmp_path)!r}), socket.socket().connect_ex({server.getsockname()!r}) == 0,
 'INSTRUCTORS_TOKEN' in os.environ, os.access(sys.prefix, os.W_OK), any(capabilities)]"""
        assert value(kernel, code) == [False] * 5
        assert value(kernel, "lines = !echo still works\nlist(lines)") == ["still works"]


def test_a_crash_costs_neither_what_came_before_nor_another_kernel(start):
    with start() as kernel, start() as other:
        for each in (kernel, other):
            value(each, "kept = 3")
        with pytest.raises(Stopped, match="crashed"):
            value(kernel, "import os\nos._exit(1)")
        assert [value(each, "kept") for each in (kernel, other)] == [3, 3]


def test_where_the_nursery_cannot_run_kernels_start_afresh(monkeypatch):
    needed(sandbox.has_bubblewrap(), "bubblewrap")
    monkeypatch.setattr(sandbox, "read_only", lambda *_: ["false"])
    with Nursery() as nursery, closing(Kernel(Conditions({}, nursery=nursery), "", None)) as kernel:
        assert (value(kernel, "1 + 1"), nursery.is_usable) == (2, False)
