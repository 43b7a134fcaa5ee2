"""The ranked Boolean model: term frequency in the node, rarity among the documents."""

import math

from workbench.fulltext.arrays.contexts import Contexts
from workbench.fulltext.occurrences import occurrences
from workbench.fulltext.selection import Words
from workbench.ranking.model import LOWEST, Judgement, Part, least_and_most
from workbench.ranking.statistics import Statistics


class TfIdf:
    title = "Ranked Boolean (tf·idf)"
    formula = "A term gives its weight × its occurrences × its rarity. And takes the lowest term, or the highest."

    def judge(self, statistics: Statistics, contexts: Contexts) -> Judgement:
        documents = sum(len(segment.roots) for segment in statistics.segments)
        parts, rarities = [], []
        for words in statistics.terms:
            holding = _documents_holding(words, statistics, contexts.in_attribute)
            rarity = max(math.log(documents / max(holding, 1)), LOWEST)
            frequency = contexts.counts(statistics.spans(words, contexts))
            figures = {
                "occurrences": frequency,
                "weight": words.weight,
                "rarity": rarity,
                "documents with the term": holding,
                "documents": documents,
            }
            parts.append(Part(words.text, words, words.weight * rarity * frequency, figures))
            rarities.append(rarity)
        raw = least_and_most(statistics.selection, parts, contexts)
        return Judgement(raw, sum(rarities) / max(len(rarities), 1), parts)


def _documents_holding(words: Words, statistics: Statistics, in_attribute: bool) -> int:
    def count() -> int:
        return sum(
            len(Contexts(segment, segment.roots).holding(occurrences(words, segment, statistics.cancel, in_attribute)))
            for segment in statistics.segments
        )

    return statistics.once(("documents", id(words), in_attribute), count)
