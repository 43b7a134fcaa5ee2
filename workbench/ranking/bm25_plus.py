"""BM25 with term proximity and pseudo-relevance feedback. Both reorder the matches, and never add or drop one."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from workbench.base.arrays import Integers
from workbench.fulltext.arrays.contexts import Contexts
from workbench.fulltext.arrays.holding import holding
from workbench.fulltext.options import Matching
from workbench.fulltext.selection import Phrase, SearchToken, Words
from workbench.ranking.bm25 import Bm25, rarity, saturation, term_part
from workbench.ranking.model import LOWEST, Judgement, Part, total
from workbench.ranking.statistics import Statistics, lengths, words_view
from workbench.store.nodes import Node
from workbench.text.folding import key, normal

NEAR = 3  # words
PROXIMITY_WEIGHT = 0.3
FEEDBACK_NODES = 5
FEEDBACK_TERMS = 20
FEEDBACK_WEIGHT = 0.8
_FEEDBACK_CANDIDATES = 60
_MOST_WORDS_READ = 20_000


class Bm25Plus:
    title = "BM25 with proximity and feedback"
    formula = (
        "BM25, plus a share for neighbouring terms of the query that stand close together, "
        "plus shares for the words that are typical of the best matches."
    )

    def judge(self, statistics: Statistics, contexts: Contexts) -> Judgement:
        first = _first_pass(statistics, contexts)
        length = lengths(contexts)
        feedback = [
            term_part(words, statistics, contexts, length)._replace(label=f"{words.text} (feedback)", words=None)
            for words in statistics.once("feedback", lambda: _feedback_terms(statistics))
        ]
        return Judgement(first.raw + total(feedback, contexts), first.scale * 2, first.parts + feedback)


def _first_pass(statistics: Statistics, contexts: Contexts) -> Judgement:
    plain, length = Bm25().judge(statistics, contexts), lengths(contexts)
    telling = [words for words in statistics.terms if rarity(words, statistics) > LOWEST]
    pairs = pairwise(telling if len(telling) > 1 else statistics.terms)
    near = [_proximity(one, other, statistics, contexts, length) for one, other in pairs]
    return Judgement(plain.raw + total(near, contexts), plain.scale, plain.parts + near)


def _proximity(one: Words, other: Words, statistics: Statistics, contexts: Contexts, length: Integers) -> Part:
    """The pair counts as one more term, which occurs wherever the first has the second near it in the same node."""
    view, spans, others = words_view(contexts), statistics.spans(one, contexts), statistics.spans(other, contexts)
    owners, picks = contexts.pairs(spans)
    low = np.maximum(view.first(view.number(spans.starts[picks]) - NEAR), contexts.extents.starts[owners])
    high = np.minimum(view.first(view.number(spans.ends[picks]) + NEAR + 1), contexts.extents.ends[owners])
    around = others.starts.searchsorted(high) - others.starts.searchsorted(low)
    itself = others.starts.searchsorted(spans.ends[picks], "right") - others.starts.searchsorted(spans.starts[picks])
    frequency = np.bincount(owners[around > itself], minlength=len(contexts))
    share = PROXIMITY_WEIGHT * min(words.weight * rarity(words, statistics) for words in (one, other))
    values = share * saturation(frequency, length, statistics.average_length)
    return Part(f"{one.text} near {other.text}", None, values, {"times close together": frequency, "weight": share})


def _feedback_terms(statistics: Statistics) -> list[Words]:
    """The words that are frequent in the best matches and rare elsewhere, with their weights."""
    if not statistics.terms:
        return []
    matching = Matching(stemmer=statistics.terms[0].matching.stemmer)
    shares: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for rank, node in enumerate(_best_matches(statistics), 1):
        words = _words_of(node)
        for word, stem in zip(words, matching.stemmer.stems(words) if matching.stemmer else words, strict=True):
            shares[key(stem)] += 1 / (len(words) * rank)  # type: ignore[assignment]
            spellings.setdefault(key(stem), word)
    candidates = [
        Words(spellings[stem], (Phrase((SearchToken(spellings[stem]),)),), matching=matching, weight=share)
        for stem, share in shares.most_common(_FEEDBACK_CANDIDATES)
    ]
    statistics.once("candidates", lambda: candidates)  # their figures are filed by identity, so they must stay alive
    candidates = [words for words in candidates if rarity(words, statistics) > LOWEST]
    chosen = sorted(candidates, key=lambda words: -words.weight * rarity(words, statistics))[:FEEDBACK_TERMS]
    whole = sum(words.weight * rarity(words, statistics) for words in chosen)
    query = sum(
        abs(words.weight) * rarity(words, statistics) for words in statistics.terms if statistics.holding(words)
    )
    return [replace(words, weight=FEEDBACK_WEIGHT * query * words.weight / whole) for words in chosen]


def _best_matches(statistics: Statistics) -> list[Node]:
    found: list[tuple[float, Node]] = []
    for contexts in statistics.population:
        matches = contexts.take(holding(statistics.selection, contexts, statistics.cancel))
        if len(matches):
            raw = _first_pass(statistics, matches).raw
            best = np.argsort(-raw, kind="stable")[:FEEDBACK_NODES].tolist()
            found += [(raw.item(at), Node(matches.segment, matches.ids.item(at))) for at in best]
    return [node for _, node in sorted(found, key=lambda each: -each[0])[:FEEDBACK_NODES]]


def _words_of(node: Node) -> list[str]:
    tokens = node.segment.tokens
    start = tokens.node_start.item(node.id)
    terms = tokens.term[start : min(tokens.node_end.item(node.id), start + _MOST_WORDS_READ)]
    content = terms[tokens.dictionary.context[terms] == 0]
    return [normal(tokens.dictionary.spelling(term)).lower() for term in content.tolist()]
