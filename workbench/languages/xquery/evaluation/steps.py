"""An axis step with its predicates."""

from itertools import islice

from workbench.languages.xquery import analysis, syntax
from workbench.languages.xquery.evaluation.conditions import Condition
from workbench.languages.xquery.evaluation.positions import Positional
from workbench.languages.xquery.evaluation.runtime import Frame, Output, nodes_among
from workbench.languages.xquery.evaluation.scope import Scope
from workbench.languages.xquery.evaluation.subject import Subject
from workbench.languages.xquery.evaluation.types import kind_test, label_test
from workbench.languages.xquery.values.sequences import Items, reverse
from workbench.store import axes
from workbench.store.axes import Axis
from workbench.store.nodes import Node, NodeSet
from workbench.store.segment import Kind
from workbench.store.walking import step_from, walk

_ANYWHERE = {Axis.CHILD: Axis.DESCENDANT, Axis.ATTRIBUTE: Axis.ATTRIBUTE_BELOW}


def predicates_of(written: tuple[syntax.Expression, ...], scope: Scope) -> list[Condition | Positional]:
    return [
        Condition(predicate, Subject(scope), Step) if analysis.is_condition(predicate) else Positional(predicate, scope)
        for predicate in written
    ]


class Step:
    def __init__(self, step: syntax.AxisStep, scope: Scope) -> None:
        self.axis = _ANYWHERE[step.axis] if step.anywhere else step.axis
        self.test = label_test(step.test, scope)
        self.predicates = predicates_of(step.predicates, scope)
        self.may_be_typed = self.test.kind in (None, Kind.COMMENT, Kind.INSTRUCTION)
        self._whole_test = kind_test(step.test, scope) if step.test.inner else None
        self._counts = any(isinstance(predicate, Positional) for predicate in self.predicates)
        self._anywhere = step.anywhere
        self._at_once = analysis.is_set_step(step)
        self._nth = _constant_position(step)

    def take(self, frame: Frame, nodes: Items, mark: int) -> Items:
        """`mark` is where the evidence stood when the path began."""
        if len(nodes) == 1 and not (self._anywhere and self._counts):
            node = nodes[0]
            assert isinstance(node, Node)
            return self._from_node(frame, node, mark)
        return self.from_set(frame, nodes_among(nodes), mark)

    def from_set(self, frame: Frame, nodes: NodeSet, mark: int) -> NodeSet:
        if not self._at_once:
            output = Output()
            for node in nodes:
                frame.run.cancel.check()
                output.add(self._from_node(frame, node, frame.run.evidence.mark()))
            return NodeSet.union(map(nodes_among, output.parts))
        kept = reached = axes.step(nodes, self.axis, self.test, frame.run.cancel)
        for predicate in self.predicates:
            if kept:
                kept = predicate.select(frame, kept)
        frame.narrow(mark, reached, kept)
        return kept

    def _from_node(self, frame: Frame, node: Node, mark: int) -> Items:
        reached: Items
        predicates = self.predicates
        if self._nth and not self._whole_test:
            reached, predicates = (
                list(islice(walk(node, self.axis, self.test), self._nth - 1, self._nth)),
                predicates[1:],
            )
        else:
            reached = step_from(node, self.axis, self.test)
        if self._whole_test:
            reached = [each for each in reached if self._whole_test.matches(each)]
        if not predicates:
            return reached
        backwards = self._counts and self.axis.is_reverse
        kept = reverse(reached) if backwards else reached
        for predicate in predicates:
            kept = predicate.filter(frame, kept)
        frame.narrow(mark, reached, kept)
        return reverse(kept) if backwards else kept


def _constant_position(step: syntax.AxisStep) -> int | None:
    """The n of a first predicate [n], if it is small enough that walking to it beats taking the whole axis."""
    match step.predicates:
        case (syntax.Literal(int(position)), *_) if 1 <= position <= 64:
            return position
    return None
