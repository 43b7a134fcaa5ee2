"""The settings that decide where words end. An index is only valid for the rules it was built with."""

from dataclasses import dataclass

WORD_INTERNAL_ELEMENTS = frozenset({
    "b", "big", "damage", "em", "emph", "ex", "font", "g", "hi", "i", "sc", "sic", "small", "strike", "sub",
    "strong", "supplied", "tt", "u", "unclear", "bold", "italic", "underline",
})  # fmt: skip


@dataclass(frozen=True)
class WordRules:
    word_internal_elements: frozenset[str] = WORD_INTERNAL_ELEMENTS
    keep_hyphens_and_apostrophes: bool = False
