"""The nodes being searched in one segment, as ranges of positions."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from workbench.base.arrays import NOTHING, Integers, NodeIds, Positions, distinct, ranges, union
from workbench.fulltext.occurrences import Spans
from workbench.store.nodes import Node
from workbench.store.segment import Kind, Segment

Indices = Integers  # into a Contexts, ascending

# Among nested nodes, a scan for each of a few spans beats a search for each node.
_MOST_SCANS = 16
_NODES_FOR_A_SCAN = 8


class Extents:
    """The ranges [start, end) of some nodes in document order. Two ranges are either apart or nested."""

    def __init__(self, starts: Positions, ends: Positions) -> None:
        self.starts = starts
        self.ends = ends

    @cached_property
    def nested(self) -> bool:
        return bool((self.starts[1:] < self.ends[:-1]).any())


# The extents of "every node with this name", which most queries search, by the identity of its array.
_named: WeakKeyDictionary[Segment, dict[int, tuple[NodeIds, Extents | None]]] = WeakKeyDictionary()


class Contexts:
    def __init__(self, segment: Segment, ids: NodeIds, in_attribute: bool = False) -> None:
        self.segment = segment
        self.ids = ids
        self.in_attribute = in_attribute

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def extents(self) -> Extents:
        known = _named.get(self.segment, {})
        extents = known[id(self.ids)][1] if id(self.ids) in known else None
        if extents is None:
            extents = Extents(self.segment.tokens.node_start[self.ids], self.segment.tokens.node_end[self.ids])
            if id(self.ids) in known:
                known[id(self.ids)] = (self.ids, extents)
        return extents

    def everything(self) -> Indices:
        return np.arange(len(self.ids), dtype=np.int32)

    def others(self, indices: Indices) -> Indices:
        left = np.ones(len(self.ids), np.bool_)
        left[indices] = False
        return left.nonzero()[0]

    def take(self, indices: Indices) -> "Contexts":
        return self if len(indices) == len(self.ids) else Contexts(self.segment, self.ids[indices], self.in_attribute)

    def nodes(self) -> list[Node]:
        return [Node(self.segment, id) for id in self.ids.tolist()]

    def holding(self, spans: Spans) -> Indices:
        """Those that hold one of the spans."""
        if not len(spans):
            return NOTHING
        if self._spans_are_fewer(spans) or not spans.ends_ascend:
            return distinct(self.pairs(spans)[0])
        if len(spans) * _NODES_FOR_A_SCAN <= len(self.ids) and len(spans) <= _MOST_SCANS:
            begun, ends = self.extents.starts.searchsorted(spans.starts, "right").tolist(), self.extents.ends
            return union([(ends[:count] > end).nonzero()[0] for count, end in zip(begun, spans.ends, strict=True)])
        first = spans.starts.searchsorted(self.extents.starts)
        return ((first < len(spans)) & (spans.ends.take(first, mode="clip") < self.extents.ends)).nonzero()[0]

    def pairs(self, spans: Spans) -> tuple[Indices, Integers]:
        """Each (context, span) such that the context holds the span, in order."""
        if not len(spans):
            return NOTHING, NOTHING
        starts, ends = self.extents.starts, self.extents.ends
        if self._spans_are_fewer(spans):
            before = starts.searchsorted(spans.starts, "right") - 1
            inside = ((before >= 0) & (spans.ends < ends[before])).nonzero()[0]
            return before[inside], inside
        first, last = spans.starts.searchsorted(starts), spans.starts.searchsorted(ends)
        contexts, begun = self.everything().repeat(last - first), ranges(first, last)
        if spans.ends is spans.starts:
            return contexts, begun
        whole = spans.ends[begun] < ends[contexts]
        return contexts[whole], begun[whole]

    def counts(self, spans: Spans) -> Integers:
        if self._spans_are_fewer(spans) or not spans.ends_ascend:
            return np.bincount(self.pairs(spans)[0], minlength=len(self))
        counts: Integers = spans.ends.searchsorted(self.extents.ends) - spans.starts.searchsorted(self.extents.starts)
        return counts.clip(0)

    def _spans_are_fewer(self, spans: Spans) -> bool:
        return len(spans) < len(self.ids) and not self.extents.nested


def contexts_of(segment: Segment, ids: NodeIds) -> tuple[list[Contexts], NodeIds]:
    """Attributes apart from the rest, as other tokens count in them; and the nodes that have no tokens at all."""
    if not len(ids):
        return [], NOTHING
    lasting = ids.base is None and not ids.flags.writeable
    if lasting and id(ids) in _named.get(segment, ()):
        return [Contexts(segment, ids)], NOTHING
    kinds = segment.kind[ids]
    attribute, unindexed = kinds == Kind.ATTRIBUTE.value, kinds >= Kind.COMMENT.value
    if not (attribute | unindexed).any():
        if lasting:
            _named.setdefault(segment, {})[id(ids)] = (ids, None)
        return [Contexts(segment, ids)], NOTHING
    groups = [Contexts(segment, ids[~attribute & ~unindexed]), Contexts(segment, ids[attribute], in_attribute=True)]
    return [contexts for contexts in groups if len(contexts)], ids[unindexed]
