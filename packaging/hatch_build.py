"""Puts the manual into the wheel, where the program's Help looks for it."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ManualHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # An editable install reads the checkout's own pages; a copy would go stale.
        if version != "editable":
            build_data["force_include"]["docs"] = "workbench/resources/docs"
