"""Write a text file whole or not at all."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

REPLACE_ATTEMPTS = 10


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A UTF-8 file that takes the place of `path` if the block ends well."""
    draft = path.with_name(f".{os.urandom(6).hex()}.part")
    try:
        with draft.open("x", encoding="utf-8", errors="replace", newline="") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _replace(draft: Path, path: Path) -> None:
    # Windows refuses for as long as another process is reading the old file.
    for _ in range(REPLACE_ATTEMPTS - 1):
        try:
            return os.replace(draft, path)
        except PermissionError:
            time.sleep(0.02)
    return os.replace(draft, path)
