"""Thesauri in the W3C's XML format, and plain lists of synonyms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from lxml import etree

from workbench.base.errors import WorkbenchError
from workbench.text.decoding import read_text
from workbench.text.folding import key

SYNONYM = "synonym"
_SAME_MEANING = frozenset({SYNONYM, "synonyms", "use", "uf"})


class Thesaurus(Protocol):
    def related(self, phrase: str, relationship: str | None, low: int | None, high: int | None) -> list[str]:
        """The terms from `low` to `high` steps away; None is any relationship, or no limit."""


@dataclass
class Entries:
    links: dict[str, list[tuple[str, str]]] = field(default_factory=dict)

    def add(self, term: str, other: str, relationship: str) -> None:
        self.links.setdefault(_heading(term), []).append((" ".join(other.split()), relationship.strip().lower()))

    def related(self, phrase: str, relationship: str | None, low: int | None, high: int | None) -> list[str]:
        wanted = relationship and relationship.strip().lower()
        found: list[str] = []
        frontier, level = [_heading(phrase)], 0
        seen = set(frontier)
        while frontier and (high is None or level < high):
            level += 1
            reached = {
                _heading(other): other
                for term in frontier
                for other, kind in self.links.get(term, ())
                if (not wanted or kind == wanted or (kind == SYNONYM and wanted in _SAME_MEANING))
                # Two words that share a synonym in a plain list need not mean the same.
                and (kind != SYNONYM or level == 1 or high is not None or low is not None)
            }
            frontier = [heading for heading in reached if heading not in seen]
            seen.update(frontier)
            found += [reached[heading] for heading in frontier if level >= (low or 0)]
        return found


def read_thesaurus(path: Path) -> Thesaurus:
    text = read_text(path)
    entries = Entries()
    for term, other, relationship in _xml_links(text, path) if text.lstrip().startswith("<") else _listed_links(text):
        entries.add(term, other, relationship)
    return entries


def _heading(term: str) -> str:
    return " ".join(map(key, term.split()))


def _xml_links(text: str, path: Path) -> Iterator[tuple[str, str, str]]:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(text.lstrip().encode(), parser)
    except etree.XMLSyntaxError as error:
        raise WorkbenchError(f"The thesaurus {path} is not well-formed XML: {error.msg}.") from None
    if etree.QName(root).localname != "thesaurus":
        raise WorkbenchError(f"{path} is not a thesaurus: its root element is not <thesaurus>.")
    for synonym in root.iter("{*}synonym"):
        parent = synonym.getparent()
        term, other = parent is not None and parent.findtext("{*}term"), synonym.findtext("{*}term")
        if not term or not other:
            raise WorkbenchError(f"{path}, line {synonym.sourceline}: a <synonym> and its entry each need a <term>.")
        yield term, other, synonym.findtext("{*}relationship") or SYNONYM


def _listed_links(text: str) -> Iterator[tuple[str, str, str]]:
    """A line is a group of synonyms, or with `=>` some terms and what they also find."""
    for line in text.splitlines():
        sides = line.partition("#")[0].split("=>")
        separator = r"[,;\t]" if len(sides) > 1 or re.search(r"[,;\t]", sides[0]) else " "
        groups = [[term for each in re.split(separator, side) if (term := each.strip(' "'))] for side in sides]
        yield from ((term, other, SYNONYM) for term in groups[0] for other in groups[-1] if other != term)
