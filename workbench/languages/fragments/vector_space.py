"""The vector-space model over pairs of a term and its context, with context resemblance."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from workbench.base.arrays import Integers, NodeIds, Scores
from workbench.fulltext.arrays import satisfying
from workbench.fulltext.arrays.contexts import Contexts
from workbench.fulltext.occurrences import occurrences
from workbench.fulltext.selection import Words
from workbench.fulltext.views import holders
from workbench.languages.fragments.resemblance import Context, resemblance
from workbench.languages.names import folded_name
from workbench.languages.protocol import Environment
from workbench.languages.trace import Share
from workbench.ranking.statistics import lengths
from workbench.store.nodes import Node, NodeSet
from workbench.store.segment import Kind, Segment

FORMULA = "Σ w_Q(t) · √tf(t, c) · cr(c_Q, c) / (‖Q‖ · ‖D‖), with w_Q(t) = ln(1 + N / df) and ‖D‖ = √(words in D)"

_MIXER = np.int64(0x2545F4914F6CDD1D)
_name_hashes: WeakKeyDictionary[Segment, Integers] = WeakKeyDictionary()


class QueryTerm(NamedTuple):
    words: Words
    context: Context


class _Entries(NamedTuple):
    """A term's entries in the vectors of some components: for each, the component, the context and the count."""

    components: Integers
    contexts: Integers  # into `paths`
    counts: Integers
    paths: list[Context]


class VectorSpace:
    """A component's weights are the square roots of its counts, so its vector's length is that of its word count."""

    def __init__(self, terms: list[QueryTerm], collection: NodeSet, environment: Environment) -> None:
        self.terms = terms
        self.cancel = environment.cancel
        self.size = len(collection)
        self.holding = [len(satisfying(term.words, collection, self.cancel)) for term in terms]
        self.weights = [math.log1p(self.size / holding) if holding else 0.0 for holding in self.holding]
        self.query_length = math.hypot(*self.weights) or 1.0
        self._paths: dict[int, Context] = {}

    def scores(self, components: NodeSet) -> Scores:
        products = np.zeros(len(components))
        for term, weight in zip(self.terms, self.weights, strict=True):
            entries = self._entries(term, components)
            values = np.sqrt(entries.counts) * self._resemblances(term, entries)[entries.contexts]
            products += weight * np.bincount(entries.components, values, len(components))
        # One query term meets every context of its word, so a tiny component can pass 1.
        return np.minimum(products / (self.query_length * _lengths(components)), 1.0)

    def breakdown(self, component: Node) -> Share:
        alone = NodeSet.of([component])
        length = _lengths(alone).item()
        shares = []
        for term, weight, holding in zip(self.terms, self.weights, self.holding, strict=True):
            entries = self._entries(term, alone)
            resemblances = self._resemblances(term, entries).tolist()
            parts = [
                Share(
                    _written(entries.paths[context]),
                    weight * math.sqrt(count) * resemblances[context] / (self.query_length * length),
                    figures=(("tf", count), ("cr", resemblances[context])),
                    term=term.words.index,
                )
                for context, count in zip(entries.contexts.tolist(), entries.counts.tolist(), strict=True)
            ]
            shares.append(
                Share(
                    f"{term.words.text} in {_written(term.context)}" if term.context else term.words.text,
                    sum(part.value for part in parts),
                    figures=(("df", holding), ("w_Q", weight)),
                    parts=tuple(sorted(parts, key=lambda part: -part.value)),
                    term=term.words.index,
                    span=term.words.span,
                )
            )
        figures = (("N", self.size), ("‖Q‖", self.query_length), ("‖D‖", length))
        total = self.scores(alone).item()
        return Share("vector space", total, FORMULA, figures, tuple(shares), region=component)

    def _resemblances(self, term: QueryTerm, entries: _Entries) -> Scores:
        found = np.empty(len(entries.paths))
        for index, path in enumerate(entries.paths):
            self.cancel.check()
            found[index] = resemblance(term.context, path)
        return found

    def _entries(self, term: QueryTerm, components: NodeSet) -> _Entries:
        owners, hashes, offset = [np.empty(0, np.int64)], [np.empty(0, np.int64)], 0
        for segment, ids in components.parts:
            spans = occurrences(term.words, segment, self.cancel)
            inside, which = Contexts(segment, ids).pairs(spans)
            if len(inside):
                owners.append(inside + offset)
                hashes.append(self._path_hashes(segment, holders(segment, spans.starts[which])))
            offset += len(ids)
        distinct, contexts = np.unique(np.concatenate(hashes), return_inverse=True)
        width = max(len(distinct), 1)
        cells, counts = np.unique(np.concatenate(owners) * width + contexts, return_counts=True)
        return _Entries(cells // width, cells % width, counts, [self._paths[each] for each in distinct.tolist()])

    def _path_hashes(self, segment: Segment, elements: NodeIds) -> Integers:
        """A number for each element's path of names, the same in every segment. The paths are noted once each."""
        if segment not in _name_hashes:
            _name_hashes[segment] = np.array([hash(folded_name(label.local)) for label in segment.labels], np.int64)
        names, depths = _name_hashes[segment], segment.depth[elements]
        hashes, nodes = np.zeros(len(elements), np.int64), elements
        for level in range(int(depths.max())):
            hashes = np.where(depths > level, hashes * _MIXER + names[segment.label[nodes]], hashes)
            nodes = segment.parent[nodes]
        changes = np.flatnonzero(np.diff(hashes, prepend=~hashes[:1]))
        for each, element in dict(zip(hashes[changes].tolist(), elements[changes].tolist(), strict=True)).items():
            if each not in self._paths:
                self._paths[each] = _path(Node(segment, element))
        return hashes


def _path(element: Node | None) -> Context:
    names = []
    while element and element.kind is Kind.ELEMENT:
        names.append(folded_name(element.label.local))
        element = element.parent
    return tuple(reversed(names))


def _written(path: Context) -> str:
    return "/".join(path)


def _lengths(components: NodeSet) -> Scores:
    words = np.concatenate([lengths(Contexts(segment, ids)) for segment, ids in components.parts])
    return np.sqrt(np.maximum(words, 1))
