"""Makes ``.venv-colab``: Colab's versions, and beside them the wheels that the first cell of a notebook will want."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER, VERSIONS = ROOT / ".venv-colab", ROOT / "tests" / "colab_versions.txt"
PYTHON, WHEELS = FOLDER / "bin" / "python", FOLDER / "wheels"


def newest_python() -> str:
    """Colab's, where it runs here."""
    found = shutil.which("python3.13")
    return found if found and not subprocess.run([found, "-V"], capture_output=True).returncode else sys.executable


def main() -> None:
    subprocess.run([newest_python(), "-m", "venv", FOLDER], check=True)
    subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-r", VERSIONS], check=True)
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    left_out = {"jupyterlab", "nbgrader", *re.findall(r"^([\w-]+)==", VERSIONS.read_text(encoding="utf-8"), re.M)}
    lacking = [each for each in needs if re.split(r"[^\w-]", each)[0] not in left_out]
    subprocess.run([PYTHON, "-m", "pip", "download", "-q", "-d", WHEELS, "-c", VERSIONS, *lacking], check=True)


if __name__ == "__main__":
    main()
