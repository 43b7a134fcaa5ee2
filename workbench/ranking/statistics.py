"""The figures that the models share. Those of BM25 come from all the nodes that are named like the ones scored."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from workbench.base.arrays import Integers, among
from workbench.base.progress import CancelToken
from workbench.fulltext.arrays.contexts import Contexts, contexts_of
from workbench.fulltext.arrays.holding import holding
from workbench.fulltext.arrays.support import marked
from workbench.fulltext.occurrences import Spans, occurrences
from workbench.fulltext.options import Visibility
from workbench.fulltext.selection import MildNot, Selection, Words, terms, wanted_terms
from workbench.fulltext.views import View, view_of
from workbench.store.corpus import Corpus
from workbench.store.nodes import NodeSet
from workbench.store.segment import Kind, Segment

T = TypeVar("T")
Names = frozenset[tuple[Kind, str]]

_TEXT_ONLY = Visibility()
# For each segment and set of names: the labels that have them, and how many words those nodes hold.
_populations: WeakKeyDictionary[Segment, dict[Names, tuple[tuple[int, ...], int]]] = WeakKeyDictionary()


def names_of(nodes: NodeSet) -> Names:
    used = (
        segment.labels[label] for segment, ids in nodes.parts for label in np.bincount(segment.label[ids]).nonzero()[0]
    )
    return frozenset((label.kind, label.local) for label in used)


def words_view(contexts: Contexts) -> View:
    return view_of(_TEXT_ONLY, contexts.segment, contexts.in_attribute)


def lengths(contexts: Contexts) -> Integers:
    """In words."""
    view = words_view(contexts)
    return view.number(contexts.extents.ends) - view.number(contexts.extents.starts)


class Statistics:
    """For one selection. A node from outside the collection, such as a constructed one, is measured by its own tree."""

    def __init__(self, selection: Selection, names: Names, segments: Sequence[Segment], cancel: CancelToken) -> None:
        self.selection = selection
        self.names = names
        self.segments = segments
        self.cancel = cancel
        self.terms = wanted_terms(selection)
        self._known: dict[Hashable, Any] = {}
        self._mild = {
            id(words): each
            for each in reversed(list(selection.walk()))
            if isinstance(each, MildNot)
            for words in terms(each.operand)
        }

    @staticmethod
    def of(selection: Selection, names: Names, segment: Segment, corpus: Corpus, cancel: CancelToken) -> "Statistics":
        if segment not in corpus.segments:
            return Statistics(selection, names, [segment], cancel)
        if (names, corpus) not in selection.memo:
            selection.memo[names, corpus] = Statistics(selection, names, corpus.segments, cancel)
        statistics: Statistics = selection.memo[names, corpus]
        statistics.cancel = cancel
        return statistics

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._known:
            self._known[key] = work()
        found: T = self._known[key]
        return found

    @cached_property
    def population(self) -> list[Contexts]:
        return [
            contexts
            for segment in self.segments
            for contexts in contexts_of(segment, segment.labelled(self._labels_and_words(segment)[0]))[0]
        ]

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.population))

    @cached_property
    def average_length(self) -> float:
        return max(sum(self._labels_and_words(segment)[1] for segment in self.segments), 1) / max(self.size, 1)

    def holding(self, words: Words) -> int:
        """How many nodes of the population hold a term."""
        return self.once(
            ("holding", id(words)), lambda: sum(len(holding(words, each, self.cancel)) for each in self.population)
        )

    def frequency(self, words: Words, in_attribute: bool) -> int:
        """How often a term occurs in the collection."""
        return self.once(
            ("frequency", id(words), in_attribute),
            lambda: sum(len(occurrences(words, segment, self.cancel, in_attribute)) for segment in self.segments),
        )

    def spans(self, words: Words, contexts: Contexts) -> Spans:
        """The occurrences that count towards a score: all but those that a mild negation takes out."""
        spans = occurrences(words, contexts.segment, self.cancel, contexts.in_attribute)
        mild = self._mild.get(id(words))
        if mild is None:
            return spans
        kept = marked(mild, contexts.take(holding(mild, contexts, self.cancel)), self.cancel)
        return spans.take(among(spans.starts, np.sort(kept.positions[kept.terms == words.index])))

    def _labels_and_words(self, segment: Segment) -> tuple[tuple[int, ...], int]:
        known = _populations.setdefault(segment, {})
        if self.names not in known:
            self.cancel.check()
            labels = tuple(at for at, label in enumerate(segment.labels) if (label.kind, label.local) in self.names)
            groups, _ = contexts_of(segment, segment.labelled(labels))
            known[self.names] = labels, sum(int(lengths(contexts).sum()) for contexts in groups)
        return known[self.names]
