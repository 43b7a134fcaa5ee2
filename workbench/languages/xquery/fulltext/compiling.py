"""Full-text expressions as evaluators: for one context at a time, and for whole sets of nodes."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from workbench.base.arrays import Scores
from workbench.fulltext.evidence import Probe
from workbench.fulltext.specific import most_specific
from workbench.languages.answer import best_first, item_scores, own_scores, probe_scores
from workbench.languages.xquery import analysis
from workbench.languages.xquery import syntax as host
from workbench.languages.xquery.evaluation.runtime import FALSE, TRUE, Evaluator, Frame, NodeFilter, nodes_among
from workbench.languages.xquery.fulltext import syntax
from workbench.languages.xquery.fulltext.searcher import Searcher, check_prefixed
from workbench.languages.xquery.values.items import string_of
from workbench.languages.xquery.values.sequences import Items, listed
from workbench.languages.xquery.values.types import Float
from workbench.store.axes import Axis
from workbench.store.builder import text_node
from workbench.store.nodes import Node, NodeList, NodeSet

if TYPE_CHECKING:
    from workbench.languages.xquery.evaluation.scope import Scope

Varies = Callable[[host.Expression], bool]


def check_options(scope: "Scope") -> None:
    for options in scope.module.full_text_options:
        for option in options.walk():
            if isinstance(option, syntax.ExtensionOption):
                check_prefixed(option.name, scope)


def compile_search(expression: host.FullText, scope: "Scope") -> Evaluator:
    assert isinstance(expression, syntax.Searching)
    searched = scope.compile(expression.searched) if expression.searched else Frame.context
    searcher = Searcher(expression, scope)

    def contains(frame: Frame) -> Items:
        nodes = nodes_among(_as_nodes(searched(frame), frame))
        return TRUE if nodes and any(probe.matched for probe in searcher.probe(frame, nodes)) else FALSE

    def score(frame: Frame) -> Items:
        items = _as_nodes(searched(frame), frame)
        nodes = nodes_among(items)
        scores = _texquery_scores(searcher, frame, nodes).tolist() if nodes else []
        if nodes is not items:
            known: dict[object, float] = dict(zip(nodes, scores, strict=True))
            scores = [known[item] for item in items]
        return list(map(Float, scores))

    def search(frame: Frame) -> Items:
        nodes = nodes_among(_as_nodes(searched(frame), frame))
        if not nodes:
            return nodes
        selection = searcher.selection_for(frame, nodes)
        found = most_specific(selection, nodes, frame.run.cancel)
        probe = Probe(selection, found or nodes, found)
        frame.run.evidence.record(probe)
        return best_first(found, probe_scores(probe, frame.run.environment))[0]

    return contains if expression.is_boolean else score if isinstance(expression, syntax.Score) else search


def compile_filter(expression: host.FullText, scope: "Scope", varies: Varies) -> NodeFilter | None:
    """Given searched nodes, those that match. None if the selection `varies` from one of them to the next."""
    searcher = _set_searcher(expression, scope, varies)
    if searcher is None:
        return None

    def select(frame: Frame, nodes: NodeSet) -> NodeSet:
        probes = searcher.probe(frame, nodes)
        return probes[0].matched if len(probes) == 1 else NodeSet.union(probe.matched for probe in probes)

    return select


def compile_scorer(
    expression: host.FullText, scope: "Scope", varies: Varies
) -> Callable[[Frame, NodeSet], Scores] | None:
    """`ftscore` for a whole set of nodes; None for any other expression, or if the selection `varies`."""
    searcher = _set_searcher(expression, scope, varies) if isinstance(expression, syntax.Score) else None
    return None if searcher is None else lambda frame, nodes: _texquery_scores(searcher, frame, nodes)


def scores_of(frame: Frame, items: Items, mark: int) -> Scores:
    """For a `for` clause: each item's score from the matches found since a mark."""
    return item_scores(items, frame.run.evidence.probes(mark), frame.run.environment)


def score_of(frame: Frame, items: Items, mark: int) -> float:
    """For a `let` clause: the score of its expression, which is 0 if that came out empty or false."""
    if not items or (len(items) == 1 and items[0] is False):
        return 0.0
    best: dict[object, float] = {}
    for probe in frame.run.evidence.probes(mark):
        score = float(probe_scores(probe, frame.run.environment).max())
        best[probe.selection.span] = max(score, best.get(probe.selection.span, 0.0))
    return sum(best.values()) / max(len(best), 1)


def _as_nodes(items: Items, frame: Frame) -> Items:
    """An atomic value is searched as a text node of its own."""
    if isinstance(items, NodeSet | NodeList):
        return items
    rules = frame.run.environment.rules
    nodes = []
    for item in listed(items):
        frame.run.cancel.check()
        nodes.append(item if isinstance(item, Node) else text_node(string_of(item), rules))
    return nodes


def _texquery_scores(searcher: Searcher, frame: Frame, nodes: NodeSet) -> Scores:
    """The specification makes them xs:float."""
    scores = own_scores(nodes, searcher.probe(frame, nodes), frame.run.environment)
    return np.where(scores > 0, np.maximum(scores.astype(np.float32), np.finfo(np.float32).tiny), 0).astype(np.float64)


def _set_searcher(expression: host.FullText, scope: "Scope", varies: Varies) -> Searcher | None:
    assert isinstance(expression, syntax.Searching)
    subject = expression.searched
    if isinstance(subject, host.VariableReference):
        expression = _from_the_node(expression, subject.name)
    elif isinstance(subject, host.Path) and varies(host.ContextItem(span=subject.span)):
        expression = _from_below(expression, subject)
    from_each = isinstance(subject, host.ContextItem) or expression.searched is not subject
    if expression.ignored and _is_absolute(expression.ignored) and varies(expression.ignored):
        from_each = True
    searcher = Searcher(expression, scope, from_each)
    by_variable = not varies(host.ContextItem(span=expression.span))
    return None if any(map(varies, searcher.operands + (searcher.relative if by_variable else []))) else searcher


def _from_below(expression: syntax.Searching, searched: host.Path) -> syntax.Searching:
    """In `[l contains text ... without content .//note]`, the notes that matter are those in each `l`."""
    first = searched.steps[0]
    is_below = analysis.goes_down(searched) and isinstance(first, host.AxisStep) and first.axis is Axis.CHILD
    match expression.ignored:
        case host.Path(host.ContextItem(), (host.AxisStep(Axis.CHILD, anywhere=True) as step,)) as path:
            if is_below and all(map(analysis.is_condition, step.predicates)):
                ignored = replace(path, steps=(replace(step, axis=Axis.DESCENDANT_OR_SELF, anywhere=False),))
                return replace(expression, searched=path.start, ignored=ignored)
    return expression


def _is_absolute(expression: host.Expression) -> bool:
    return isinstance(expression, host.Path) and isinstance(expression.start, host.Root)


def _from_the_node(expression: syntax.Searching, variable: host.Name) -> syntax.Searching:
    """`$s contains text ... without content $s//note` as the same with `.`, which a whole set can stand for."""

    def relative(nodes: host.Expression) -> host.Expression:
        match nodes:
            case host.Path(start=host.VariableReference(name=name) as start) if str(name) == str(variable):
                return replace(nodes, start=host.ContextItem(span=start.span))
            case host.Comma():
                return replace(nodes, operands=tuple(map(relative, nodes.operands)))
            case host.SetOperation():
                return replace(nodes, left=relative(nodes.left), right=relative(nodes.right))
        return nodes

    if expression.ignored is None or analysis.uses_focus(expression.ignored):
        return expression
    return replace(expression, searched=host.ContextItem(span=expression.span), ignored=relative(expression.ignored))
