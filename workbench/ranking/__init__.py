"""The scoring models. Each gives a raw value, which is then brought into (0, 1] in the same way."""

from typing import NamedTuple

import numpy as np

from workbench.base.arrays import Scores
from workbench.base.errors import WorkbenchError
from workbench.base.progress import CancelToken
from workbench.fulltext.arrays.contexts import contexts_of
from workbench.fulltext.selection import Selection, Words
from workbench.ranking.bm25 import Bm25
from workbench.ranking.bm25_plus import Bm25Plus
from workbench.ranking.dewey import Dewey
from workbench.ranking.model import Model, bounded
from workbench.ranking.qap import Qap
from workbench.ranking.statistics import Statistics, names_of
from workbench.ranking.tfidf import TfIdf
from workbench.ranking.xrank import XRank
from workbench.store.corpus import Corpus
from workbench.store.nodes import Node, NodeSet

MODELS: dict[str, Model] = {
    "bm25": Bm25(),
    "bm25-plus": Bm25Plus(),
    "qap": Qap(),
    "tfidf": TfIdf(),
    "dewey": Dewey(),
    "xrank": XRank(),
}


class Line(NamedTuple):
    """One part of a score. `words` is its search term, if it has one; `figures` went into `value`."""

    label: str
    words: Words | None
    value: float
    figures: dict[str, float]


class Breakdown(NamedTuple):
    """`score` is raw / (raw + scale), and `formula` says how the lines make up `raw`."""

    title: str
    formula: str
    score: float
    raw: float
    scale: float
    lines: list[Line]


def score(name: str, selection: Selection, nodes: NodeSet, corpus: Corpus, cancel: CancelToken) -> Scores:
    """For nodes that satisfy the selection."""
    model, names = _model(name), names_of(nodes)
    selection.memo["scored names"] = names
    scores = []
    for segment, ids in nodes.parts:
        cancel.check()
        own = bounded(np.zeros(len(ids)), 1.0)
        for contexts in contexts_of(segment, ids)[0]:
            judgement = model.judge(Statistics.of(selection, names, segment, corpus, cancel), contexts)
            own[slice(None) if contexts.ids is ids else ids.searchsorted(contexts.ids)] = judgement.scores
        scores.append(own)
    return np.concatenate(scores) if scores else np.zeros(0)


def breakdown(name: str, selection: Selection, node: Node, corpus: Corpus, cancel: CancelToken) -> Breakdown:
    model, names = _model(name), names_of(NodeSet.of([node]))
    if names <= selection.memo.get("scored names", frozenset()):
        names = selection.memo["scored names"]
    for contexts in contexts_of(node.segment, np.array([node.id], np.int32))[0]:
        judgement = model.judge(Statistics.of(selection, names, node.segment, corpus, cancel), contexts)
        lines = [
            Line(
                part.label,
                part.words,
                part.values.item(0),
                {figure: float(np.ravel(values)[0]) for figure, values in part.figures.items()},
            )
            for part in judgement.parts
        ]
        score = judgement.scores.item(0)
        return Breakdown(model.title, model.formula, score, judgement.raw.item(0), judgement.scale, lines)
    return Breakdown(model.title, model.formula, bounded(np.zeros(1), 1.0).item(0), 0.0, 1.0, [])


def _model(name: str) -> Model:
    if name not in MODELS:
        raise WorkbenchError(f'There is no scoring model "{name}". Choose from {", ".join(MODELS)}.')
    return MODELS[name]
