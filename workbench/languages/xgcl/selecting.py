"""Which elements a scoring clause selects for each target: the meaning of `this`."""

import time
from typing import NamedTuple

import numpy as np

from workbench.base.arrays import NOTHING, Integers, NodeIds
from workbench.languages.names import named
from workbench.languages.xgcl import leaves
from workbench.languages.xgcl.evaluation import Evaluation
from workbench.languages.xgcl.extents import (
    Extents,
    check_size,
    in_order,
    joined,
    pairs_inside,
    pairs_of,
    with_nesting,
)
from workbench.languages.xgcl.syntax import FILTERS, Expression, Op, Operation, This, XPath
from workbench.store.segment import Kind, Segment


class Selected(NamedTuple):
    """Distinct elements in order, and pairs of indices: each of `owners` is a target that has one of `members`."""

    elements: Extents
    owners: Integers
    members: Integers

    @staticmethod
    def of(candidates: Extents, owners: Integers, members: Integers) -> "Selected":
        """Keep only the candidates that some target has."""
        used = np.zeros(candidates.size, np.bool_)
        used[members] = True
        if used.all():
            return Selected(candidates, owners, members)
        return Selected(candidates.take(used), owners, (used.cumsum() - 1)[members])


def select(evaluation: Evaluation, expression: Expression, targets: Extents) -> Selected:
    """An expression that does not mention the target gives those of its extents that lie in the target."""
    if expression.relative:
        return _relative(evaluation, expression, targets)
    return _inside(evaluation.extents(expression), targets)


def _relative(evaluation: Evaluation, expression: Expression, targets: Extents) -> Selected:
    started = time.perf_counter()
    match expression:
        case This():
            each = np.arange(targets.size)
            selected = Selected(targets, each, each)
        case XPath():
            selected = _by_path(evaluation, expression, targets)
        case Operation(op=op, operands=(left, right)) if op in FILTERS and not right.relative:
            before = _relative(evaluation, left, targets)
            kept = np.zeros(before.elements.size, np.bool_)
            kept[evaluation.kept(expression, before.elements, evaluation.extents)] = True
            pairs = kept[before.members]
            selected = Selected.of(before.elements, before.owners[pairs], before.members[pairs])
        case Operation(op=Op.CONTAINED_IN | Op.CONTAINING as op, operands=(left, This() as this)) if not left.relative:
            evaluation.found[this] = targets
            selected = (_inside if op is Op.CONTAINED_IN else _around)(evaluation.extents(left), targets)
        case _:
            selected = _target_by_target(evaluation, expression, targets)
    evaluation.found[expression] = selected.elements
    evaluation.seconds[expression] = time.perf_counter() - started
    return selected


def _inside(candidates: Extents, targets: Extents) -> Selected:
    return Selected.of(candidates, *pairs_inside(targets, candidates))


def _around(candidates: Extents, targets: Extents) -> Selected:
    members, owners = pairs_inside(candidates, targets)
    return Selected.of(candidates, owners, members)


def _by_path(evaluation: Evaluation, path: XPath, targets: Extents) -> Selected:
    segment = evaluation.segment
    owners, starts = _start_nodes(segment, targets)
    contexts, context_of = np.unique(starts, return_inverse=True)
    sources, reached = evaluation.search.paths[path].from_nodes(segment, contexts)
    with_tokens = leaves.has_tokens(segment, reached)
    sources, reached = sources[with_tokens], reached[with_tokens]
    nodes, members = np.unique(reached, return_inverse=True)
    order = sources.argsort(kind="stable")
    runs = sources[order].searchsorted(np.arange(len(contexts) + 1))
    pairs, results = pairs_of(runs[context_of], runs[context_of + 1])
    return Selected(leaves.node_extents(segment, nodes), owners[pairs], members[order[results]])


def _start_nodes(segment: Segment, targets: Extents) -> tuple[Integers, NodeIds]:
    """Pairs of a target and a node that `this` stands for: its own, or a passage's outermost elements."""
    nodes = leaves.nodes_at(targets, segment)
    whole, passages = np.flatnonzero(nodes >= 0), np.flatnonzero(nodes < 0)
    if not len(passages):
        return whole, nodes
    extents = targets.take(passages)
    elements = named(segment, Kind.ELEMENT)
    owners, members = pairs_inside(extents, leaves.node_extents(segment, elements))
    ids = elements[members]
    parents, tokens = segment.parent[ids], segment.tokens
    outermost = (
        (segment.depth[ids] == 1)
        | (tokens.node_start[parents] < extents.first[owners])
        | (tokens.node_end[parents] - 1 > extents.last[owners])
    )
    return np.concatenate([whole, passages[owners[outermost]]]), np.concatenate([nodes[whole], ids[outermost]])


def _target_by_target(evaluation: Evaluation, expression: Expression, targets: Extents) -> Selected:
    """The general case. What does not depend on the target is still evaluated only once."""
    found: dict[Expression, list[Extents]] = {part: [] for part in expression.walk() if part.relative}
    total = 0

    def evaluate(part: Expression) -> Extents:
        if not part.relative:
            return evaluation.extents(part)
        if len(found[part]) == index:
            target = with_nesting(targets.take(slice(index, index + 1)))
            if isinstance(part, This | XPath):
                found[part].append(_relative(evaluation, part, target).elements)
            else:
                found[part].append(evaluation.compute(part, evaluate))
        return found[part][index]

    for index in range(targets.size):
        evaluate(expression)
        check_size(total := total + sum(lists[index].size for lists in found.values()))
    for part, lists in found.items():
        evaluation.found[part] = in_order(joined(lists))[0]
    elements, members = in_order(joined(found[expression]))
    sizes = [each.size for each in found[expression]]
    return Selected(elements, np.arange(targets.size).repeat(sizes) if sizes else NOTHING, members)
