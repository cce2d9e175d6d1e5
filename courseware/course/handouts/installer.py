"""A first cell that installs the package where it is missing, as on Colab."""

import re
import zipfile
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

from courseware.errors import CoursewareError

__all__: list[str] = []

# The package is not there yet, so this much must stand in the notebook. Colab folds a cell that has a title.
_CELL = """\
# @title Run this cell first. It installs the course's package, if that is missing.
import importlib.util, os, sys

if "NBGRADER_EXECUTION" not in os.environ:
    if not importlib.util.find_spec("courseware"):
        import subprocess

        package = {package!r}
{fetching}\
        pip = subprocess.run([sys.executable, "-m", "pip", "install", "--no-deps", package], capture_output=True)
        if pip.returncode:
            raise RuntimeError("The package could not be installed. " + pip.stderr.decode(errors="replace")[-400:])
        importlib.invalidate_caches()
    from courseware.installing import install_missing

    install_missing()"""
_UPLOADING = """\
        if not os.path.exists(package) and "google.colab" in sys.modules:
            from google.colab import files

            print("Choose", package, "and the other files that came with this notebook.")
            files.upload()
"""


@dataclass(frozen=True)
class Installer:
    """``package`` is what pip is given: an address, or the name of the wheel that is among the ``files``."""

    package: str
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def code(self) -> str:
        return _CELL.format(package=self.package, fetching=_UPLOADING * bool(self.files))


def installer_from(source: str) -> Installer:
    if re.match(r"(git\+)?https?://\S+$", source):
        return Installer(source)
    wheel, ours = Path(source), version("epidemic-courseware")
    making = "make one with 'pip wheel --no-deps .' in the package's folder"
    if not (wheel.suffix == ".whl" and zipfile.is_zipfile(wheel)):
        raise CoursewareError(f"--install takes a web address or a wheel, and {source} is neither; {making}.")
    if not re.fullmatch(rf"epidemic_courseware-{re.escape(ours)}(-\w+)+", wheel.stem):
        raise CoursewareError(f"{wheel.name} is not named as a wheel of epidemic-courseware {ours} is; {making}.")
    return Installer(wheel.name, {wheel.name: wheel.read_bytes()})
