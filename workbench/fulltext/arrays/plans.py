"""A positional selection as join plans: slots to fill with occurrences, and the conditions between them.

A selection holds if one of its plans can be filled. There is no plan for the rare shapes, such as a double
negation inside a filter, whose SimpleMatches have no fixed number of StringIncludes; the reference evaluator
answers those.
"""

from dataclasses import dataclass, replace
from itertools import product
from math import prod

from workbench.fulltext.selection import (
    Anchor,
    And,
    Content,
    Distance,
    Filter,
    Measure,
    MildNot,
    Not,
    Or,
    Ordered,
    Scope,
    Selection,
    Times,
    Unit,
    Window,
    Words,
    negates,
    terms,
)

_MOST_PLANS = 256
_MOST_SLOTS = 100


@dataclass(frozen=True, eq=False)
class Slot:
    """One occurrence of any of some terms or, with `run`, that many of their distinct occurrences in a row."""

    words: tuple[Words, ...]
    run: int = 0


Include = tuple[Slot, ...]  # several slots where a W3C window or distance has joined them


@dataclass(frozen=True, eq=False)
class Check:
    """A filter on some StringIncludes; or for `Times`, that they are distinct occurrences in order."""

    filter: Filter | Times
    includes: tuple[Include, ...]

    @property
    def slots(self) -> list[Slot]:
        return [slot for include in self.includes for slot in include]


@dataclass(frozen=True, eq=False)
class Veto:
    """A negation: it rules a match out if one of `plans` has a match that all of `through` keep."""

    plans: tuple["Plan", ...]
    through: tuple[Check, ...] = ()


@dataclass(frozen=True, eq=False)
class Cover:
    """A mild negation: it rules a match out if one of `plans` has a match that covers `includes`."""

    selection: MildNot
    includes: tuple[Include, ...]
    plans: tuple["Plan", ...]


@dataclass(frozen=True, eq=False)
class Plan:
    includes: tuple[Include, ...] = ()
    checks: tuple[Check, ...] = ()
    vetoes: tuple[Veto, ...] = ()
    covers: tuple[Cover, ...] = ()

    @property
    def slots(self) -> list[Slot]:
        return [slot for include in self.includes for slot in include]


class _NoPlanError(Exception):
    pass


def plans_of(selection: Selection, counted: bool = False) -> tuple[Plan, ...] | None:
    """`counted` asks for plans that give every SimpleMatch, not just enough of them to cover its positions."""
    if ("plans", counted) not in selection.memo:
        try:
            selection.memo["plans", counted] = tuple(_plans(selection, (selection,) if counted else ()))
        except _NoPlanError:
            selection.memo["plans", counted] = None
    plans: tuple[Plan, ...] | None = selection.memo["plans", counted]
    return plans


def is_planned(selection: Selection) -> bool:
    """Whether this operator is answered on arrays."""
    if isinstance(selection, Times):
        return plans_of(selection.operand, counted=True) is not None
    return not isinstance(selection, Filter | MildNot) or plans_of(selection) is not None


def alternatives(selection: Selection) -> tuple[Words, ...] | None:
    """The terms of a selection that is just a choice between terms."""
    return tuple(terms(selection)) if all(isinstance(each, Words | Or) for each in selection.walk()) else None


def _plans(selection: Selection, around: tuple[Selection, ...]) -> list[Plan]:
    words = alternatives(selection)
    if words is not None:
        return [Plan(((Slot(words),),))] if words else []
    match selection:
        case Or():
            return [plan for operand in selection.operands for plan in _plans(operand, around)]
        case And():
            return _conjunction([_plans(operand, around) for operand in selection.operands])
        case Not() if not negates(selection.operand):
            return [Plan(vetoes=(Veto(tuple(_plans(selection.operand, (*around, selection)))),))]
        case MildNot() if not negates(selection):
            others = tuple(_plans(selection.excluded, (*around, selection)))
            return [
                replace(plan, covers=(*plan.covers, Cover(selection, plan.includes, others)))
                for plan in _plans(selection.operand, (*around, selection))
            ]
        case Times() if _is_filtered_alone(selection, around) and (words := alternatives(selection.operand)):
            includes = tuple((Slot(words, run=1),) for _ in range(selection.least))
            return [Plan(includes, (Check(selection, includes),))]
        case Times():
            return _runs(selection, around)
        case Ordered() | Scope() | Window() | Distance() | Content():
            plans = _plans(selection.operand, (*around, selection))
            return [filtered for plan in plans for filtered in _filtered(plan, selection)]
    raise _NoPlanError


def _conjunction(operands: list[list[Plan]]) -> list[Plan]:
    if prod(map(len, operands)) > _MOST_PLANS or len(operands) > _MOST_SLOTS:
        raise _NoPlanError
    return [
        Plan(
            tuple(include for plan in chosen for include in plan.includes),
            tuple(check for plan in chosen for check in plan.checks),
            tuple(veto for plan in chosen for veto in plan.vetoes),
            tuple(cover for plan in chosen for cover in plan.covers),
        )
        for chosen in product(*operands)
    ]


def _filtered(plan: Plan, selection: Filter) -> list[Plan]:
    if isinstance(selection, Content):
        if selection.anchor is Anchor.ENTIRE:
            if any(len(include) > 1 for include in plan.includes):
                raise _NoPlanError
            choices = [plan.includes] if plan.includes else []
        else:
            choices = [(include,) for include in plan.includes]
        return [replace(plan, checks=(*plan.checks, Check(selection, choice))) for choice in choices]
    if isinstance(selection, Scope) and not selection.same and len(plan.includes) < 2:
        return []
    if isinstance(selection, Window) and not plan.includes:
        return [] if selection.standard else [plan]
    check = Check(selection, plan.includes)
    joins = isinstance(selection, Measure) and selection.standard and plan.includes
    vetoes = tuple(replace(veto, through=(*veto.through, check)) for veto in plan.vetoes)
    return [Plan((tuple(plan.slots),) if joins else plan.includes, (*plan.checks, check), vetoes, plan.covers)]


def _is_filtered_alone(times: Times, around: tuple[Selection, ...]) -> bool:
    """Whether any set of occurrences that passes the filters is made up of passing sets of the least size."""
    if not around or times.range.high is not None or not 2 <= times.least <= _MOST_SLOTS:
        return False
    *outer, nearest = around
    is_hereditary = isinstance(nearest, Distance | Scope | Ordered) and not _asks_closeness(nearest)
    return (
        is_hereditary
        and nearest.children[0] is times
        and all(_asks_closeness(each) and not negates(each) for each in outer)
    )


def _runs(times: Times, around: tuple[Selection, ...]) -> list[Plan]:
    """Where every filter around only asks that words be close, any n occurrences can be n in a row."""
    words = alternatives(times.operand)
    if not words or not all(isinstance(each, Not) or _asks_closeness(each) for each in around):
        raise _NoPlanError
    lengths = {len(phrase.tokens) for each in words for phrase in each.phrases}
    if lengths - {1} and (len(lengths) > 1 or any(each.visibility != words[0].visibility for each in words)):
        raise _NoPlanError
    least, most = times.least, times.range.high
    if most is not None and most < least:
        return []
    sizes = range(least, max(least, 1) + 1 if most != 0 else 1)
    negated = any(isinstance(each, Not) for each in around)
    if not negated and any(isinstance(each, Window) and not each.standard and negates(each) for each in around):
        # Here a longer run leaves fewer StringExcludes in reach, so each length must be tried.
        if most is None or most - least > _MOST_PLANS:
            raise _NoPlanError
        sizes = range(least, most + 1)
    vetoes = () if most is None else (Veto((Plan(((Slot(words, most + 1),),)),)),)
    return [Plan(((Slot(words, size),),) if size else (), vetoes=vetoes) for size in sizes]


def _asks_closeness(selection: Selection) -> bool:
    if isinstance(selection, Scope):
        return selection.same and selection.unit is not Unit.NODE
    return isinstance(selection, Window) and (selection.range.low or 0) <= 1
