"""Cuts a document's text into pieces that each hold only whole markup, and counts their lines."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from workbench.base.arrays import Integers
from workbench.store.limits import MAX_TEXT_CHARACTERS
from workbench.store.problems import Repairs, UnreadableError
from workbench.store.table import TOO_LONG

_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
LOCAL_NAME = f"[{_NAME_START}][-.0-9\xb7\u0300-\u036f\u203f\u2040{_NAME_START}]*+"

_QUOTED = r""""[^"]*+(?:"|\Z)|'[^']*+(?:'|\Z)"""
_SUBSET = rf"""\[(?:[^]"'<]++|<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)|<|{_QUOTED})*+(?:\]|\Z)"""
# Markup in which "<" and "&" mean nothing, to its end or to the end of the text.
OPAQUE = (
    r"<(?:!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z)"
    rf"""|!(?i:DOCTYPE)(?:[^[<>"']++|{_QUOTED}|{_SUBSET})*+>?)"""
)
_OPAQUE = re.compile(OPAQUE, re.DOTALL)
_XML_1_1 = re.compile(r"""\s*<\?xml\s+version\s*=\s*["']1\.1""")


class Piece(NamedTuple):
    text: str
    line: int


class LineCounter:
    """The lines of ascending offsets in a piece."""

    def __init__(self, piece: Piece) -> None:
        self._text, self._line = piece
        self._offset = 0

    def at(self, offset: int) -> int:
        self._line += self._text.count("\n", self._offset, offset)
        self._offset = offset
        return self._line


def line_feeds(text: str) -> str:
    """What stands in for removed text, so that all after it stays on its line."""
    return "\n" * text.count("\n")


def pieces(blocks: Iterable[str], repairs: Repairs) -> Iterator[Piece]:
    held, line, version_1_1 = "", 1, None
    for block in blocks:
        if version_1_1 is None:
            version_1_1 = bool(_XML_1_1.match(block))
        if version_1_1:
            block = block.replace("\n\x85", "\n").replace("\x85", "\n").replace("\u2028", "\n")
        if block and (cut := _last_safe_cut(held)):
            yield Piece(held[:cut], line)
            line += held.count("\n", 0, cut)
            held = held[cut:]
        if len(held) > MAX_TEXT_CHARACTERS:
            raise UnreadableError(TOO_LONG, line)
        held += block
    yield Piece(_without_endless_markup(held, line, repairs), line)


def tag_lines(piece: Piece) -> Integers:
    """For each start tag, comment and instruction in well-formed text: its first line, and that of its ">"."""

    def emptied(found: re.Match[str]) -> str:
        return line_feeds(found[0]) if found[0].startswith("<![") else f"<{line_feeds(found[0])}>"

    data = np.frombuffer(_OPAQUE.sub(emptied, piece.text).encode(errors="replace") + b">", np.uint8)
    starts = (data == ord("<")).nonzero()[0]
    starts = starts[data[starts + 1] != ord("/")]
    ends = (data == ord(">")).nonzero()[0]
    offsets = np.stack((starts, ends[ends.searchsorted(starts)]), axis=1)
    lines: Integers = (data == ord("\n")).nonzero()[0].searchsorted(offsets) + piece.line
    return lines


def _last_opaque(text: str) -> re.Match[str] | None:
    last = None
    for last in _OPAQUE.finditer(text):  # noqa: B007
        pass
    return last


def _last_safe_cut(text: str) -> int:
    last = _last_opaque(text)
    if last and last.end() == len(text):
        return last.start()
    after = last.end() if last else 0
    cut = max(text.rfind("<"), after)
    return 0 if cut and not text[:cut].strip() else cut


def _without_endless_markup(text: str, line: int, repairs: Repairs) -> str:
    """A comment or the like that is never closed would hide the rest of the file."""
    while (last := _last_opaque(text)) and last.end() == len(text):
        markup = last[0]
        for opener, closer, what in (("<!--", "-->", "A comment"), ("<![CDATA[", "]]>", "A CDATA section")):
            if markup.startswith(opener):
                break
        else:
            opener, closer, what = ("<?", "?>", "An instruction") if markup[1] == "?" else (markup[:9], "", "A DOCTYPE")
        if closer and markup.endswith(closer, len(opener)):
            break
        repairs.note(line + text.count("\n", 0, last.start()), f"{what} is never closed. It was read as text.")
        text = text[: last.start()] + markup.replace(opener, " ")
    return text
