"""Kernels that start in milliseconds, as copies of a process that has done the importing. It is run as a script.

It lives under bubblewrap, on read-only files, and is told nothing but which libraries to import. Before a copy sees a
student's work it leaves the nursery's namespaces for new ones, so it shares no file, process or socket with another.
"""

import ctypes
import importlib
import os
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path

from courseware.course.execution.inside.kernel import serve
from courseware.course.execution.inside.shell import Shell

__all__: list[str] = []

# From Linux's sched.h, mount.h and capability.h.
_NEW_USER, _NEW_PID, _NEW_NET, _NEW_MOUNTS = 0x10000000, 0x20000000, 0x40000000, 0x20000
_NEW_IPC, _NEW_HOSTNAME = 0x8000000, 0x4000000
_NO_SUID_OR_DEVICES, _NO_EXEC, _BIND_TREE = 0x6, 0x8, 0x5000
_CAPABILITIES_VERSION = 0x20080522


def main() -> None:
    """Each order names libraries, and carries two sockets: the kernel's line, and one whose closing ends it."""
    orders = socket.socket(fileno=0)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    Shell.instance()
    while True:
        libraries, sockets, *_ = socket.recv_fds(orders, 2**16, 2)
        if not sockets:
            return
        for name in libraries.decode().split():
            with suppress(Exception):
                importlib.import_module(name)
        if not os.fork():
            try:
                _keep_a_kernel(*sockets)
            finally:
                os._exit(0)
        for each in sockets:
            os.close(each)


def _keep_a_kernel(line: int, lifeline: int) -> None:
    """The kernel is the first of its namespace, so all that it starts ends with it, and it cannot reach its keeper."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _leave_namespaces()
    if kernel := os.fork():
        os.close(line)
        os.read(lifeline, 1)
        os.kill(kernel, signal.SIGKILL)
        os.waitpid(kernel, 0)
        return
    os.dup2(line, 0)
    os.dup2(line, 1)
    os.closerange(3, max(line, lifeline) + 64)
    os.setsid()
    _mount_own_folders()
    _call("capset", (ctypes.c_uint32 * 2)(_CAPABILITIES_VERSION, 0), (ctypes.c_uint32 * 6)())
    serve()


def _leave_namespaces() -> None:
    user, group = os.getuid(), os.getgid()
    _call("unshare", _NEW_USER | _NEW_PID | _NEW_NET | _NEW_MOUNTS | _NEW_IPC | _NEW_HOSTNAME)
    for name, text in {"setgroups": "deny", "uid_map": f"{user} {user} 1", "gid_map": f"{group} {group} 1"}.items():
        Path("/proc/self", name).write_text(text, encoding="ascii")


def _mount_own_folders() -> None:
    os.chdir("/tmp")
    for folder in ("/tmp", "/dev/shm", os.environ["HOME"]):
        _mount("tmpfs", folder, _NO_SUID_OR_DEVICES, "size=1g")
    for library in Path().iterdir():  # Python itself may lie in the /tmp that was just covered
        Path("/tmp", library).mkdir()
        _mount(str(library), f"/tmp/{library}", _BIND_TREE)
    _mount("devpts", "/dev/pts", 0, "newinstance,ptmxmode=0666")
    try:
        _mount("proc", "/proc", _NO_SUID_OR_DEVICES | _NO_EXEC)
    except OSError:  # as for root, whose /proc bubblewrap partly covers; the nursery's lists the other kernels
        _mount("tmpfs", "/proc", _NO_SUID_OR_DEVICES)
    os.chdir(os.environ["HOME"])


def _mount(kind: str, target: str, flags: int, options: str = "") -> None:
    _call("mount", os.fsencode(kind), os.fsencode(target), os.fsencode(kind), ctypes.c_ulong(flags), options.encode())


def _call(function: str, *arguments: object) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments):
        raise OSError(ctypes.get_errno(), function)


if __name__ == "__main__" and sys.platform == "linux":
    main()
