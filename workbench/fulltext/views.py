"""Views of the token stream, and the rulers that number its words, sentences and paragraphs."""

from functools import cached_property
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np

from workbench.base.arrays import NOTHING, Integers, Mask, NodeIds, Positions, among, ranges, union
from workbench.fulltext.options import Visibility
from workbench.fulltext.selection import Unit
from workbench.store.dictionary import Context
from workbench.store.nodes import NodeSet
from workbench.store.offsets import owners
from workbench.store.segment import Kind, Segment
from workbench.store.tokens import TokenStream


class Ruler(Protocol):
    def number(self, positions: Positions) -> Integers:
        """The unit that each position is in; later positions never have lower numbers."""

    def first(self, numbers: Integers) -> Positions:
        """The first position with at least each number."""


class View:
    """The tokens that count, renumbered in order. A skipped token has the number of the next that counts."""

    def __init__(self, tokens: TokenStream, hidden_terms: Mask | None, hidden_positions: Positions = NOTHING) -> None:
        self.tokens = tokens
        self.hidden_terms = hidden_terms
        self.hidden_positions = hidden_positions

    @cached_property
    def skipped(self) -> Positions:
        if self.hidden_terms is None:
            return self.hidden_positions
        by_term = np.flatnonzero(self.hidden_terms.take(self.tokens.term)).astype(np.int32)
        return union([by_term, self.hidden_positions])

    @cached_property
    def _counted_before_skipped(self) -> Integers:
        return self.skipped - np.arange(len(self.skipped), dtype=np.int32)

    def counts(self, positions: Positions) -> Mask:
        if self.hidden_terms is None:
            return ~among(positions, self.hidden_positions)
        hidden = self.hidden_terms.take(self.tokens.term.take(positions, mode="clip"))
        return ~(hidden | among(positions, self.hidden_positions)) if len(self.hidden_positions) else ~hidden

    def number(self, positions: Positions) -> Integers:
        return positions - self.skipped.searchsorted(positions).astype(np.int32)

    def position(self, numbers: Integers) -> Positions:
        """The counted token with each number; outside the stream if there is none."""
        return numbers + self._counted_before_skipped.searchsorted(numbers, "right").astype(np.int32)

    def first(self, numbers: Integers) -> Positions:
        return self.position(numbers - 1) + 1

    def step(self, positions: Positions, direction: int) -> Positions:
        """The counted token after (1) or before (-1) each counted token."""
        neighbours = positions + direction
        blocked = (~self.counts(neighbours)).nonzero()[0]
        if len(blocked):
            neighbours[blocked] = self.position(self.number(positions[blocked]) + direction)
        return neighbours

    def between(self, start: int, end: int) -> tuple[int, ...]:
        """The counted positions from `start` to `end` inclusive."""
        positions = np.arange(start, end + 1, dtype=np.int32)
        return tuple(positions[self.counts(positions)].tolist())


class Divisions:
    """Sentences or paragraphs, numbered from 1."""

    def __init__(self, starts: Positions, length: int) -> None:
        self.starts = starts
        self.length = length

    def number(self, positions: Positions) -> Integers:
        return self.starts.searchsorted(positions, "right").astype(np.int32)

    def first(self, numbers: Integers) -> Positions:
        return np.where(numbers > len(self.starts), np.int32(self.length), self.starts.take(numbers - 1, mode="clip"))


_text_views: WeakKeyDictionary[Segment, View] = WeakKeyDictionary()


def view_of(visibility: Visibility, segment: Segment, in_attribute: bool = False) -> View:
    """`in_attribute` is for searching an attribute itself, whose words count even where markup does not."""
    markup = visibility.markup or in_attribute
    if not (visibility.stop_words or visibility.without_tags or visibility.without_content):
        return View(segment.tokens, None) if markup else _text_view(segment)
    if (segment, markup) not in visibility.memo:
        hidden_terms = None if markup else _text_view(segment).hidden_terms
        if visibility.stop_words:
            stopped = _stop_terms(visibility.stop_words, segment.tokens)
            hidden_terms = stopped if hidden_terms is None else stopped | hidden_terms
        hidden_positions = union([
            _tag_positions(segment, _nodes_in(visibility.without_tags, segment)),
            _all_positions(segment, _nodes_in(visibility.without_content, segment)),
        ])  # fmt: skip
        visibility.memo[segment, markup] = View(segment.tokens, hidden_terms, hidden_positions)
    view: View = visibility.memo[segment, markup]
    return view


def ruler_of(unit: Unit, visibility: Visibility, segment: Segment, in_attribute: bool = False) -> Ruler:
    if unit is Unit.WORD:
        return view_of(visibility, segment, in_attribute)
    tokens = segment.tokens
    starts = tokens.sentence_starts if unit is Unit.SENTENCE else tokens.paragraph_starts
    if not visibility.without_content:
        return Divisions(starts, len(tokens))
    if (segment, unit) not in visibility.memo:
        # A sentence or paragraph whose every word is left out no longer stands between its neighbours.
        left_out = _all_positions(segment, _nodes_in(visibility.without_content, segment))
        words = View(tokens, _text_view(segment).hidden_terms, left_out)
        filled = np.diff(words.number(np.append(starts, np.int32(len(tokens))))) > 0
        visibility.memo[segment, unit] = Divisions(np.append(np.int32(0), starts[filled][1:]), len(tokens))
    ruler: Ruler = visibility.memo[segment, unit]
    return ruler


def holders(segment: Segment, positions: Positions) -> NodeIds:
    """The element or attribute that directly holds each position."""
    nodes = owners(segment, positions)
    return np.where(segment.kind[nodes] == Kind.TEXT, np.maximum(segment.parent[nodes], 0), nodes)


def _text_view(segment: Segment) -> View:
    if segment not in _text_views:
        _text_views[segment] = View(segment.tokens, segment.tokens.dictionary.context != Context.CONTENT)
    return _text_views[segment]


def _stop_terms(keys: frozenset[str], tokens: TokenStream) -> Mask:
    stopped = np.zeros(len(tokens.dictionary), np.bool_)
    for key in keys:
        terms = tokens.dictionary.terms_of(key)
        stopped[terms.start : terms.stop] = True
    return stopped & (tokens.dictionary.context <= Context.ATTRIBUTE_VALUE)


def _nodes_in(nodes: NodeSet | None, segment: Segment) -> NodeIds:
    return next((ids for each, ids in nodes.parts if each is segment), NOTHING) if nodes else NOTHING


def _all_positions(segment: Segment, nodes: NodeIds) -> Positions:
    starts, ends = segment.tokens.node_start[nodes], segment.tokens.node_end[nodes]
    starts -= segment.kind[nodes] == Kind.ATTRIBUTE  # its name
    # Nested nodes begin where the outer ones stop.
    reached = np.maximum.accumulate(ends)
    starts[1:] = np.maximum(starts[1:], reached[:-1])
    return ranges(starts, np.maximum(starts, ends))


def _tag_positions(segment: Segment, nodes: NodeIds) -> Positions:
    """The start tags, attributes and end tags of the elements among some nodes."""
    elements = nodes[segment.kind[nodes] == Kind.ELEMENT]
    if not len(elements):
        return NOTHING
    tokens = segment.tokens
    attributes = np.flatnonzero(segment.kind == Kind.ATTRIBUTE).astype(np.int32)
    attributes = attributes[among(segment.parent[attributes], elements)]
    tags = [tokens.node_start[elements], np.sort(tokens.node_end[elements] - 1)]
    return union([*tags, _all_positions(segment, attributes)])
