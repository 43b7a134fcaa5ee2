"""How to tell that a file has changed without reading it."""

import os
import stat
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from workbench.base.progress import CancelToken

_SECOND = 1_000_000_000


class Stamp(NamedTuple):
    """`changed` also moves when a program puts the old modification time back, or another file takes the name."""

    size: int
    modified: int
    changed: int

    @staticmethod
    def of(status: os.stat_result) -> "Stamp":
        return Stamp(status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def stamp_of(path: Path | str) -> Stamp | None:
    """None for anything but an ordinary file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return Stamp.of(status) if stat.S_ISREG(status.st_mode) else None


def wait_until_settled(stamps: Iterable[Stamp], cancel: CancelToken) -> None:
    """Let the file system's clock tick past these stamps, so that any edit after a file is read gives it a new one."""
    now = time.time_ns()
    latest = max((moment for stamp in stamps for moment in stamp[1:] if moment <= now), default=0)
    tick = _SECOND // 50 if latest % _SECOND else 2 * _SECOND  # FAT counts in twos of seconds
    while latest <= time.time_ns() < latest + tick:
        cancel.check()
        time.sleep(0.005)
