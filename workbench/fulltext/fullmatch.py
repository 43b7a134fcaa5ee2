"""The FullMatch model: a formula over positions, in disjunctive normal form."""

from collections.abc import Iterator
from typing import NamedTuple


class StringMatch(NamedTuple):
    """One occurrence of search term number `term`: a word, or a phrase from `start` to `end` inclusive.

    A W3C window or distance joins the StringIncludes it accepts into one, whose `parts` are the originals.
    """

    term: int
    start: int
    end: int
    positions: tuple[int, ...]
    order: int = 0
    parts: tuple["StringMatch", ...] = ()
    contiguous: bool = True

    def leaves(self) -> tuple["StringMatch", ...]:
        return self.parts or (self,)


class SimpleMatch(NamedTuple):
    """One way to satisfy a selection: its StringIncludes and its StringExcludes."""

    includes: tuple[StringMatch, ...] = ()
    excludes: tuple[StringMatch, ...] = ()

    @property
    def holds(self) -> bool:
        """Only positions inside the context node are ever listed, so any StringExclude rules the node out."""
        return not self.excludes


class Verdict(NamedTuple):
    """What an operator made of one SimpleMatch. `reason` says why it was dropped, or what it lost."""

    given: SimpleMatch
    results: tuple[SimpleMatch, ...]
    reason: str = ""


FullMatch = Iterator[SimpleMatch]


class Mark(NamedTuple):
    """A position to highlight, and the number of the search term that matched there."""

    position: int
    term: int
