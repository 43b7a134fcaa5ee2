"""The forms in which spellings are compared."""

import re
from functools import cache
from unicodedata import name, normalize

SOFT_HYPHEN = "\u00ad"
HYPHENS = "-\u2010\u2011"
APOSTROPHES = "'\u2019\u02bc"

# Soft hyphens, joiners, direction marks, variation selectors and Arabic's stretching stroke.
_INVISIBLE = (
    "\u00ad\u034f\u061c\u0640\u180b-\u180e\u200c-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff"
    "\U000e0100-\U000e01ef"
)
INVISIBLE = re.compile(f"[{_INVISIBLE}]")
_DROPPED = re.compile(rf"[\s{_INVISIBLE}]+")

# Accents, and the points that Hebrew, Arabic and Syriac usually leave out. Other marks are parts of letters.
_DIACRITICS = re.compile(
    "[\u0300-\u036f\u0483-\u0489\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u064b-\u065f\u0670"
    "\u06d6-\u06dc\u06df-\u06e4\u06e7\u06e8\u06ea-\u06ed\u0730-\u074a\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff"
    "\ufe20-\ufe2f]+"
)
_EXTENDED_LATIN = re.compile("[\u00d8\u00f8\u0110-\u02af\u1d6c-\u1d9a\u1e9c-\u1eff\u2c60-\u2c7f\ua740-\ua7ff]")
_STROKED = re.compile(r"LATIN (SMALL|CAPITAL) LETTER (?:DOTLESS |BARRED )?([A-Z])(?: BAR| WITH .*)?")


def normal(spelling: str) -> str:
    """A word in NFC, without what is invisible in it or only breaks it over two lines."""
    spelling = _DROPPED.sub("", spelling)
    if spelling.isascii():
        return spelling
    for family in (HYPHENS, APOSTROPHES):
        for typographic in family[1:]:
            spelling = spelling.replace(typographic, family[0])
    return normalize("NFC", spelling)


def fold_case(text: str) -> str:
    return text.lower() if text.isascii() else normalize("NFC", text.casefold())


def fold_marks(text: str) -> str:
    """Without diacritics, strokes and compatibility forms such as ligatures and the long s."""
    if text.isascii():
        return text
    bare = _DIACRITICS.sub("", normalize("NFKD", text))
    return normalize("NFC", _EXTENDED_LATIN.sub(lambda letter: _unstroked(letter[0]), bare))


def key(spelling: str) -> str:
    """The form under which the dictionary files a spelling."""
    return fold_case(fold_marks(normal(spelling)))


@cache
def _unstroked(letter: str) -> str:
    found = _STROKED.fullmatch(name(letter, ""))
    if not found:
        return letter
    return found[2].lower() if found[1] == "SMALL" else found[2]
