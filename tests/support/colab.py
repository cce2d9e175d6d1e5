"""A kernel on Colab's published versions, with a stand-in for the few calls that are made of ``google.colab``."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from scripts.colab_environment import PYTHON, ROOT, WHEELS

STAND_IN = """
import json, os, shutil, sys, types
from pathlib import Path

def _mount(where):
    if not os.path.exists("../drive_allowed"):
        raise RuntimeError("credential propagation was unsuccessful")
    os.makedirs(where + "/MyDrive")

def _request(kind, timeout_sec):
    shown = Path("../in_the_browser.ipynb")
    return {"ipynb": json.loads(shown.read_bytes())} if kind == "get_ipynb" and shown.exists() else None

_colab = sys.modules["google.colab"] = types.ModuleType("google.colab")
sys.modules["google"] = types.ModuleType("google")
_colab.drive = types.SimpleNamespace(mount=_mount)
_colab._message = types.SimpleNamespace(blocking_request=_request)
_colab.files = types.SimpleNamespace(upload=lambda: shutil.copytree("../chosen", ".", dirs_exist_ok=True))
sys.modules["google.colab.output"] = types.SimpleNamespace(
    enable_custom_widget_manager=lambda: None, _widgets=types.SimpleNamespace(_installed_url="manager.js")
)
"""
DRIVE_HERE = "import courseware.notebook.colab\ncourseware.notebook.colab.DRIVE = Path('../drive').resolve()"


def build_wheel(folder):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    return next(folder.glob("*.whl"))


def new_runtime(folder):
    """A Python that sees Colab's libraries, and installs others into a folder of its own."""
    subprocess.run([PYTHON, "-m", "venv", "--without-pip", folder], check=True)
    [own], [colabs] = (base.glob("lib/*/site-packages") for base in (folder, PYTHON.parents[1]))
    (own / "colab.pth").write_text(str(colabs), encoding="utf-8")
    return folder / "bin" / "python"


def environment():
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PIP_"))}
    return kept | {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(WHEELS), "PIP_CONFIG_FILE": os.devnull}


def versions(python):
    command = [python, "-P", "-m", "pip", "list", "--format=json"]
    return {each["name"]: each["version"] for each in json.loads(subprocess.check_output(command, env=environment()))}


class Kernel:
    def __init__(self, client):
        self._client = client

    def run(self, code):
        """The cell's outputs. An error fails the test."""
        cell = nbformat.v4.new_code_cell(code)
        self._client.nb.cells.append(cell)
        return self._client.execute_cell(cell, len(self._client.nb.cells) - 1).outputs

    def printed(self, code):
        return "".join(each.get("text", "") for each in self.run(code))

    def value(self, expression):
        return json.loads(self.printed(f"print(json.dumps({expression}))"))


@contextmanager
def kernel(python, folder: Path):
    folder.mkdir(parents=True, exist_ok=True)
    manager = AsyncKernelManager()
    manager._kernel_spec = KernelSpec(argv=[str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"])
    client = NotebookClient(nbformat.v4.new_notebook(), manager, timeout=200)
    client.reset_execution_trackers()
    with client.setup_kernel(cwd=str(folder), env=environment(), cleanup_kc=True):
        (started := Kernel(client)).run(STAND_IN)
        yield started
