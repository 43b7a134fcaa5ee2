"""ElemRank: PageRank over the elements of a collection, along links and up and down the tree."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from workbench.base.arrays import Integers, Scores
from workbench.base.progress import CancelToken
from workbench.ranking.links import links
from workbench.store.segment import Kind, Segment

# The chances of following a link, going down to a child and going up to the parent.
FOLLOW, DOWN, UP = 0.35, 0.25, 0.25
_PRECISION = 1e-5
_MOST_ROUNDS = 200
_EDGES_PER_STEP = 2_000_000

# Kept with the first segment, for the one list of segments that it was last ranked in.
_known: WeakKeyDictionary[Segment, tuple[list[object], list[Scores]]] = WeakKeyDictionary()


def elem_ranks(segments: Sequence[Segment], cancel: CancelToken) -> dict[Segment, Scores]:
    """For each segment an array over its nodes, scaled so that the average element has 1."""
    identity: list[object] = [segment.order for segment in segments]
    if segments[0] not in _known or _known[segments[0]][0] != identity:
        _known[segments[0]] = identity, _ranks(segments, cancel)
    return dict(zip(segments, _known[segments[0]][1], strict=True))


def _ranks(segments: Sequence[Segment], cancel: CancelToken) -> list[Scores]:
    elements = {segment: np.flatnonzero(segment.kind == Kind.ELEMENT).astype(np.int32) for segment in segments}
    offsets = dict(zip(segments, np.cumsum([0, *map(len, elements.values())]).tolist(), strict=False))

    def numbered(segment: Segment, ids: Integers) -> Integers:
        return (elements[segment].searchsorted(ids) + offsets[segment]).astype(np.int32)

    parents, arrivals, sources, targets = [], [], [np.zeros(0, np.int32)], [np.zeros(0, np.int32)]
    for segment, ids in elements.items():
        cancel.check()
        parent = segment.parent[ids]
        parents.append(np.where((parent >= 0) & (segment.kind[parent] == Kind.ELEMENT), numbered(segment, parent), -1))
        document = segment.roots.searchsorted(ids, "right")
        arrivals.append(1 / np.bincount(document)[document])
    for (start, end), (from_ids, to_ids) in links(segments, cancel).items():
        sources.append(numbered(start, np.array(from_ids, np.int32)))
        targets.append(numbered(end, np.array(to_ids, np.int32)))
    ranks = _iterate(*map(np.concatenate, (parents, sources, targets)), np.concatenate(arrivals), cancel)

    each = []
    for segment, ids in elements.items():
        each.append(np.ones(len(segment), np.float32))
        each[-1][ids] = ranks[offsets[segment] : offsets[segment] + len(ids)]
    return each  # type: ignore[return-value]


def _iterate(parents: Integers, sources: Integers, targets: Integers, arrival: Scores, cancel: CancelToken) -> Scores:
    """`arrival` is where a random jump lands: on each document alike, and on each of its elements alike."""
    count = len(parents)
    if not count:
        return arrival
    children = np.flatnonzero(parents >= 0).astype(np.int32)
    above = parents[children]
    links_out, fan_out = np.bincount(sources, minlength=count), np.bincount(above, minlength=count)
    # The chance of a move that an element does not offer is shared among those that it does.
    offered = FOLLOW * (links_out > 0) + DOWN * (fan_out > 0) + UP * (parents >= 0)
    stretch = (FOLLOW + DOWN + UP) / np.maximum(offered, UP)
    moves = [
        (sources, targets, FOLLOW * stretch[sources] / links_out[sources]),
        (above, children, DOWN * stretch[above] / fan_out[above]),
        (children, above, UP * stretch[children]),
    ]
    jump = (1 - FOLLOW - DOWN - UP) * arrival / arrival.sum()
    ranks = arrival / arrival.sum()
    for _ in range(_MOST_ROUNDS):
        following = jump.copy()
        for start, end, chance in moves:
            for at in range(0, len(start), _EDGES_PER_STEP):
                cancel.check()
                step = slice(at, at + _EDGES_PER_STEP)
                following += np.bincount(end[step], ranks[start[step]] * chance[step], count)
        change, ranks = np.abs(following - ranks).sum(), following
        if change < _PRECISION:
            break
    scaled: Scores = ranks / ranks.mean()
    return scaled
