"""LibreOffice, where it is installed, as a converter to .xlsx. It computes each formula that has no saved value."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

__all__: list[str] = []

_USUAL_PLACES = [
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
]
# It must neither run a macro nor refresh a link.
_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop></item>
<item oor:path="/org.openoffice.Office.Calc/Content/Update"><prop oor:name="Link"><value>1</value></prop></item>
</oor:items>"""


def program() -> str | None:
    return next(filter(None, map(shutil.which, ["soffice", "libreoffice", *_USUAL_PLACES])), None)


def converted(contents: Sequence[bytes], suffix: str, seconds: float) -> list[bytes] | None:
    """Each file as .xlsx, or None if LibreOffice is absent or fails."""
    if not (soffice := program()):
        return None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        sources = [folder / f"{number}{suffix}" for number in range(len(contents))]
        for source, content in zip(sources, contents, strict=True):
            source.write_bytes(content)
        (folder / "profile" / "user").mkdir(parents=True)
        (folder / "profile" / "user" / "registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *sources]
        try:
            subprocess.run(list(map(str, command)), capture_output=True, timeout=seconds, check=True)
            return [(folder / "out" / f"{source.stem}.xlsx").read_bytes() for source in sources]
        except (subprocess.SubprocessError, OSError):
            return None
