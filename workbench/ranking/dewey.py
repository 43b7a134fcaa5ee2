"""MXQuery's model for a single document: a node's share of a term's occurrences, less the deeper they lie in it."""

import numpy as np

from workbench.fulltext.arrays.contexts import Contexts
from workbench.ranking.model import Judgement, Part, least_and_most
from workbench.ranking.statistics import Statistics
from workbench.store.offsets import owners


class Dewey:
    title = "Dewey depth"
    formula = (
        "A term gives its weight × the node's share of its occurrences × the node's depth ÷ their depth. "
        "And takes the lowest term, or the highest."
    )

    def judge(self, statistics: Statistics, contexts: Contexts) -> Judgement:
        # A Dewey identifier has a step for the document and each node on the way, and for a word one more.
        depth = contexts.segment.depth
        own_length = depth[contexts.ids] + 1.0
        parts, shares = [], []
        for words in statistics.terms:
            spans = statistics.spans(words, contexts)
            holders, picks = contexts.pairs(spans)
            word_lengths = depth[owners(contexts.segment, spans.starts[picks])] + 2.0
            frequency = np.bincount(holders, minlength=len(contexts))
            average = np.bincount(holders, word_lengths, len(contexts)) / np.maximum(frequency, 1)
            everywhere = max(statistics.frequency(words, contexts.in_attribute), 1)
            values = words.weight * own_length / np.maximum(average, 1) * frequency / everywhere
            figures = {
                "occurrences": frequency,
                "occurrences in the collection": everywhere,
                "weight": words.weight,
                "depth of the node": own_length,
                "average depth of the words": average,
            }
            parts.append(Part(words.text, words, values, figures))
            shares.append(1 / everywhere)
        raw = least_and_most(statistics.selection, parts, contexts)
        return Judgement(raw, sum(shares) / max(len(shares), 1), parts)
