"""The order for one segment."""

from pathlib import Path
from typing import NamedTuple

from workbench.store.scanning import Found
from workbench.text.rules import WordRules


class Job(NamedTuple):
    """Index the `files` of `folder` into a new segment in `directory`."""

    files: list[Found]
    folder: Path
    directory: Path
    rules: WordRules
