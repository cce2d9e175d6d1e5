"""Puts the front end and the lessons' sources and built files into the wheel, for use outside a checkout."""

import runpy
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class WheelContents(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        static = self._front_end(is_editable=version == "editable")
        if version != "editable":
            build_data["force_include"][str(static)] = "courseware/static"
            for path in sorted(Path(self.root, "solutions").glob("*.py")):
                build_data["force_include"][str(path)] = f"courseware/lessons/sources/{path.name}"
            for folder in ("notebooks", "templates_xlsx"):
                for path in sorted(Path(self.root, folder).glob("[0-9]*")):
                    build_data["force_include"][str(path)] = f"courseware/student/built/{folder}/{path.name}"

    def finalize(self, version: str, build_data: dict, artifact_path: str) -> None:
        self.scratch.cleanup()

    def _front_end(self, is_editable: bool) -> Path:
        """The folder of built files; or one that says why there are none, since all else works without them."""
        builder = runpy.run_path(str(Path(self.root, "scripts", "build_frontend.py")))
        try:
            if not builder["is_fresh"]():
                builder["build"]()
            return builder["STATIC"]
        except (builder["Unbuilt"], OSError) as reason:
            self.app.display_warning(f"The front end was not built: {reason}.")
            folder = builder["STATIC"] if is_editable else Path(self.scratch.name)
            folder.mkdir(exist_ok=True)
            (folder / "unbuilt.txt").write_text(str(reason), encoding="utf-8")
            return folder
