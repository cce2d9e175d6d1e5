"""Puts the lessons' sources into the wheel, so that every command works outside a checkout."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class LessonSources(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        if version != "editable":
            for path in sorted(Path(self.root, "solutions").glob("*.py")):
                build_data["force_include"][str(path)] = f"courseware/lessons/sources/{path.name}"
