"""The relationships of ISO 2788, under the names that thesauri and queries give them."""

import re

SYNONYM = "synonym"
_NAMES = {
    SYNONYM: ("synonyms",),
    "use": ("preferred term",),
    "uf": ("used for", "use for", "preferred use for"),
    "bt": ("broader term", "hypernym"),
    "nt": ("narrower term", "hyponym"),
    "btg": ("broader term generic",),
    "ntg": ("narrower term generic",),
    "btp": ("broader term partitive", "holonym"),
    "ntp": ("narrower term partitive", "meronym"),
    "tt": ("top term", "top terms"),
    "rt": ("related term",),
}
_SHORT = {name: short for short, names in _NAMES.items() for name in names}
EQUIVALENCES = frozenset({SYNONYM, "use", "uf"})


def relationship_named(name: str) -> str:
    """One form for all the ways of writing a relationship, be it a standard one or a thesaurus's own."""
    plain = re.sub(r"[\s_-]+", " ", name).strip().lower()
    return _SHORT.get(plain, plain)
