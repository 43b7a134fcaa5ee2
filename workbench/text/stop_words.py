"""Stop lists: the bundled ones, and the user's."""

import re
from functools import cache
from pathlib import Path

from workbench.base.resources import RESOURCES
from workbench.text.decoding import read_text


@cache
def bundled_stop_lists() -> dict[str, Path]:
    """By language code."""
    return {path.stem: path for path in sorted((RESOURCES / "stop_words").glob("*.txt"))}


def read_stop_list(path: Path) -> frozenset[str]:
    """Words with spaces, commas or line ends between them. A `#` or `|` starts a comment, and XML tags are skipped."""
    return frozenset(re.findall(r'[^\s,;"]+', re.sub(r"<[^<>]*>|[#|].*", " ", read_text(path))))
