"""From a node table to its token stream."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np

from workbench.base.arrays import Integers, Positions, union
from workbench.store.dictionary import Context
from workbench.store.running_text import running_text
from workbench.store.segment import Segment
from workbench.store.short_text import SHORT_BYTES, short_text_columns
from workbench.store.spool import Spool
from workbench.store.stretch import ATTRIBUTE, ELEMENT, TEXT, Roles, Stretch, Words
from workbench.store.units import Units
from workbench.store.vocabulary import Vocabulary

STRETCH_NODES = 100_000
STRETCH_BYTES = 1 << 20
_SEARCH_FOR_CUT = 5000


def token_columns(segment: Segment) -> dict[str, Integers]:
    """The columns of a `TokenStream`, for a tree with a root of any kind."""
    if len(segment) == 1 and segment.kind[0] == TEXT and len(segment.text) <= SHORT_BYTES:
        return short_text_columns(segment.string_value(0), segment.rules)
    return {name: spool.view() for name, spool in tokenize(lambda: segment, None, lambda _: None).items()}


def tokenize(table: Callable[[], Segment], scratch: Path | None, report: Callable[[float], None]) -> dict[str, Spool]:
    """`table` is asked again for each stretch, so that a table on disk is never in memory all at once.

    `report` is told the share of the nodes that is done.
    """
    roles = Roles.of(table())
    cuts = [0]
    nodes = len(table())
    while cuts[-1] < nodes:
        cuts.append(_next_cut(table(), roles, cuts[-1]))
    running = running_text(table, roles, cuts)
    tokenizer = _Tokenizer(table(), scratch)
    for first, after in pairwise(cuts):
        tokenizer.add(Stretch(table(), roles, running, first, after))
        report(after / nodes)
    return tokenizer.finish(table().roots)


def _next_cut(segment: Segment, roles: Roles, first: int) -> int:
    """Where to end a stretch: before an element that no word runs into."""
    if len(segment) - first <= STRETCH_NODES and len(segment.text) + len(segment.values) <= STRETCH_BYTES:
        return len(segment)
    cut = min(first + STRETCH_NODES, len(segment))
    for offsets in (segment.text_start, segment.value_start):
        ahead = offsets[first : cut + 1] - offsets[first]
        cut = min(cut, first + int(ahead.searchsorted(STRETCH_BYTES)))
    while cut < len(segment):
        after = min(cut + _SEARCH_FOR_CUT, len(segment))
        label, starts = segment.label[cut:after], segment.text_start[cut:after]
        elements = roles.kind[label] <= ELEMENT
        parting = elements & ~roles.word_internal[label] & (segment.text_start[segment.end[cut:after]] > starts)
        for node in parting.nonzero()[0] + cut:
            if not _may_split_an_abbreviation(segment, int(node)):
                return int(node)
        if after < len(segment) and elements.any():  # only empty or word-internal ones, perhaps to the end of the file
            candidates = (elements.nonzero()[0] + cut).tolist()
            return int(next((each for each in candidates if _follows_a_gap(segment, each)), candidates[0]))
        cut = after
    return len(segment)


def _may_split_an_abbreviation(segment: Segment, node: int) -> bool:
    """As in `<w>Dr</w><pc>.</pc>`, or `<w>e.</w><w>g.</w>`."""
    start = segment.text_start.item(node)
    ahead = segment.text[start : start + 5]
    return ahead[:1] == b"." or (b"." in ahead and segment.text[start - 1 : start] == b".")


def _follows_a_gap(segment: Segment, node: int) -> bool:
    start = segment.text_start.item(node)
    return segment.text[start - 1 : start].isspace()


class _Tokenizer:
    def __init__(self, segment: Segment, scratch: Path | None) -> None:
        self._scratch = scratch
        self._units = Units()
        self._vocabulary = Vocabulary()
        self._names = self._vocabulary.drafts(label.local for label in segment.labels)
        self._stream = Spool(scratch)
        self._node_start = Spool(scratch)
        self._node_end = Spool(scratch)
        self._character_start = Spool(scratch)
        self._carried = Spool(scratch)
        self._characters = 0

    def add(self, stretch: Stretch) -> None:
        content, values = stretch.content_words(), stretch.attribute_words()
        elements, attributes = stretch.kind == ELEMENT, stretch.kind == ATTRIBUTE
        nodes = len(stretch.kind)
        has_end_tag = stretch.roles.kind[stretch.closing_label] == ELEMENT

        # Each node takes positions for its name and its words, and then for the end tags that follow it.
        word_counts = np.bincount(np.concatenate((content.owners, values.owners)), minlength=nodes)
        end_tags = np.bincount(stretch.closing_last[has_end_tag], minlength=nodes)
        taken = word_counts + end_tags + (elements | attributes)
        after_end_tags = taken.cumsum()
        starts, own_ends = after_end_tags - taken, after_end_tags - end_tags
        innermost = stretch.segment.depth[stretch.closing_last + stretch.first].astype(np.int64)
        innermost -= stretch.kind[stretch.closing_last] > ELEMENT
        closing_ends = own_ends[stretch.closing_last] + innermost - stretch.segment.depth[stretch.closing] + has_end_tag

        stream = np.empty(after_end_tags[-1], np.int32)
        stream[starts[elements]] = self._names[stretch.label[elements]] + int(Context.START_TAG)
        stream[starts[attributes]] = self._names[stretch.label[attributes]] + int(Context.ATTRIBUTE_NAME)
        stream[closing_ends[has_end_tag] - 1] = self._names[stretch.closing_label[has_end_tag]] + int(Context.END_TAG)
        starts += attributes
        positions = _positions(content, starts)
        stream[positions] = self._drafts(content)
        stream[_positions(values, starts)] = self._drafts(values) + int(Context.ATTRIBUTE_VALUE)

        base = len(self._stream)
        self._stream.append(stream)
        self._node_start.append(starts + base)
        self._node_end.append(own_ends + base).view()[stretch.closing] = closing_ends + base
        self._units.add(stretch, content, positions + base, self._node_start.view())
        self._character_start.append(stretch.offsets[:-1] + self._characters)
        self._characters += len(stretch.text)
        self._carried.append(_carried(stretch.offsets, content))

    def finish(self, roots: Integers) -> dict[str, Spool]:
        columns = self._vocabulary.finish(self._stream, self._scratch)
        self._stream.close()
        tree_starts = np.unique(self._node_start.view()[roots]) if len(roots) > 1 else np.zeros(1, np.int32)
        return columns | {
            "node_start": self._node_start,
            "node_end": self._node_end,
            "sentence_starts": Spool().append(union([tree_starts, *self._units.sentence_starts])),
            "paragraph_starts": Spool().append(union([tree_starts, *self._units.paragraph_starts])),
            "character_start": self._character_start.append(np.array([self._characters])),
            "carried": self._carried,
        }

    def _drafts(self, words: Words) -> Integers:
        return self._vocabulary.drafts_in(words.text, words.starts, words.ends)


def _positions(words: Words, node_starts: Positions) -> Positions:
    counts = np.bincount(words.owners, minlength=len(node_starts))
    positions: Positions = (node_starts - (counts.cumsum() - counts))[words.owners] + np.arange(len(words.owners))
    return positions


def _carried(offsets: Integers, words: Words) -> Integers:
    """How many characters of a word that began earlier lie ahead at the start of each node."""
    carried = np.zeros(len(offsets) - 1, np.int32)
    if (words.ends > offsets[words.owners + 1]).any():
        earlier_ends = np.append(0, words.ends)[words.starts.searchsorted(offsets[:-1])]
        carried[:] = (earlier_ends - offsets[:-1]).clip(min=0)
    return carried
