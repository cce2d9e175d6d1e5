"""The surroundings in which a student's code runs: a clean environment and, where it works, bubblewrap."""

import os
import shutil
import signal
import site
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

import courseware

__all__: list[str] = []

UNPROTECTED = (
    "bubblewrap is not available, so students' code ran with your rights: it could use the network, and read or "
    "change any file that you can, the gradebook and other students' work included."
)
PROTECTED = "Students' code ran under bubblewrap, with no network and no sight of the gradebook or of others' work."

SCRATCH = Path("/scratch")
"""The one folder that the nursery can write to, in its own view."""

_NOBODY = "65534"
_PACKAGE = Path(courseware.__file__).resolve().parent
_SYSTEM = ["/usr", "/bin", "/sbin", "/lib", "/lib32", "/lib64", "/nix/store"]
_SYSTEM += ["/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/passwd", "/etc/localtime"]
_MARKER = "COURSEWARE_RUN"
_NO_QUESTIONS = Path(__file__).resolve().parent / "inside" / "no_questions.py"


def _libraries() -> list[str]:
    own = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return [entry for entry in sys.path if entry in own or entry.endswith(("site-packages", "dist-packages"))]


def environment(folder: Path) -> dict[str, str]:
    """None of the instructor's variables, but for the few without which Python does not start."""
    kept = {
        name: os.environ[name] for name in ("SYSTEMROOT", "LD_LIBRARY_PATH", "OPENBLAS_CORETYPE") if name in os.environ
    }
    return kept | {
        **dict.fromkeys(["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", _MARKER], str(folder)),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        "PYTHONPATH": os.pathsep.join([str(_PACKAGE.parent), *_libraries()]),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "OPENBLAS_NUM_THREADS": "1",
        "NBGRADER_EXECUTION": "autograde",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONBREAKPOINT": "0",
    }


def confined(command: Sequence[str], folder: Path, private: Sequence[Path] = ()) -> list[str]:
    """The command, able to see only Python and ``folder`` if bubblewrap works here."""
    return _wrapped(command, folder, private) if has_bubblewrap() else list(command)


def read_only(command: Sequence[str], private: Sequence[Path]) -> list[str]:
    """The command, confined likewise, but able to write to nothing but `SCRATCH`."""
    # Linux does not let root make the user namespaces of kernels without a capability.
    user = ["--unshare-user", "--uid", _NOBODY, "--gid", _NOBODY] * (sys.platform == "linux" and os.getuid() == 0)
    sealed = [option for path in ("/tmp", "/dev", "/") for option in ("--remount-ro", path)]
    return [*_bubblewrap(private), *user, "--tmpfs", str(SCRATCH), "--chdir", "/", *sealed, *command]


def _wrapped(command: Sequence[str], folder: Path, private: Sequence[Path]) -> list[str]:
    return [*_bubblewrap(private), "--bind", str(folder), str(folder), *command]


def _bubblewrap(private: Sequence[Path]) -> list[str]:
    visible = list(dict.fromkeys([*_SYSTEM, sys.base_prefix, sys.prefix, *_libraries(), str(_PACKAGE)]))
    options = ["bwrap", "--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL"]
    options += ["--proc", "/proc", "--dev", "/dev", "--tmpfs", "/tmp"]
    for path in visible:
        options += ["--ro-bind-try", path, path]
    for key in _answer_keys():
        options += ["--ro-bind", str(_NO_QUESTIONS), str(key)]
    for secret in [*private, *_PACKAGE.glob("lessons/sources")]:
        is_covered = any(secret != other and secret.is_relative_to(other) for other in private)
        if not is_covered and any(secret.is_relative_to(path) for path in visible):
            name = str(secret)
            options += ["--tmpfs", name, "--remount-ro", name] if secret.is_dir() else ["--ro-bind", os.devnull, name]
    return options


def _answer_keys() -> list[Path]:
    return [*_PACKAGE.glob("lessons/*/questions.py"), *_PACKAGE.glob("lessons/*/__pycache__/questions.*.pyc")]


@cache
def has_bubblewrap() -> bool:
    """Being installed is not enough: some systems forbid the namespaces that it needs."""
    if not shutil.which("bwrap", path=os.defpath):
        return False
    with tempfile.TemporaryDirectory() as name:
        command = _wrapped([sys.executable, "-c", "import courseware, psutil"], Path(name), ())
        return subprocess.run(command, env=environment(Path(name)), cwd=name, capture_output=True).returncode == 0


def end(kernel: psutil.Process, folder: Path) -> None:
    """End a kernel and whatever it left running, even if that detached itself. Bubblewrap sees to this itself."""
    with suppress(psutil.Error, OSError):
        if sys.platform != "win32":  # the whole group, since bubblewrap may not have finished starting
            os.killpg(kernel.pid, signal.SIGKILL)
        kernel.kill()
    for process in [] if has_bubblewrap() else psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(_MARKER) == str(folder):
                process.kill()
