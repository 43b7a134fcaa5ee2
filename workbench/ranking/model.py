"""What a scoring model is."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from workbench.base.arrays import Integers, Scores
from workbench.fulltext.arrays.contexts import Contexts
from workbench.fulltext.selection import And, MildNot, Not, Or, Selection, Words
from workbench.ranking.statistics import Statistics

LOWEST = 1e-6


class Part(NamedTuple):
    """What one term, or something else, gives each node; and the figures behind that, for the breakdown."""

    label: str
    words: Words | None
    values: Scores
    figures: Mapping[str, float | Scores | Integers]


class Judgement(NamedTuple):
    """`scale` is the raw value of an ordinary match, which scores one half."""

    raw: Scores
    scale: float
    parts: list[Part]

    @property
    def scores(self) -> Scores:
        return bounded(self.raw, self.scale)


class Model(Protocol):
    title: str
    formula: str

    def judge(self, statistics: Statistics, contexts: Contexts) -> Judgement: ...


def bounded(raw: Scores, scale: float) -> Scores:
    """Into (0, 1), keeping the order. A raw value of 0 or less, as negative weights give, stays just above 0."""
    size = np.abs(raw) / (scale if scale > 0 else 1.0)
    return np.where(raw > 0, LOWEST + (1 - LOWEST) * size / (size + 1), LOWEST / (size + 1))


def total(parts: list[Part], contexts: Contexts) -> Scores:
    return sum((part.values for part in parts), np.zeros(len(contexts)))


def least_and_most(selection: Selection, parts: list[Part], contexts: Contexts) -> Scores:
    """The ranked Boolean rule: a conjunction takes its lowest operand and a disjunction its highest."""
    values = {id(part.words): part.values for part in parts}

    def combined(each: Selection) -> Scores | None:
        if isinstance(each, Words | Not):
            return values.get(id(each))
        children = (each.operand,) if isinstance(each, MildNot) else each.children
        found = [scores for scores in map(combined, children) if scores is not None]
        if len(found) < 2 or not isinstance(each, And | Or):
            return found[0] if found else None
        chosen: Scores = np.min(found, axis=0) if isinstance(each, And) else np.max(found, axis=0)
        return chosen

    raw = combined(selection)
    return np.zeros(len(contexts)) if raw is None else raw
