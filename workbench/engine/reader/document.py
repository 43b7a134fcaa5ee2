"""A document that is open for reading: its matches, and the place in it that has the reader's attention."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from workbench.base.arrays import NOTHING, Positions
from workbench.engine.breadcrumbs import breadcrumb
from workbench.engine.collection import Collection
from workbench.engine.hits import Hit
from workbench.engine.listing.matches import Marks
from workbench.engine.reader.walk import document_node, extent
from workbench.engine.results import Results
from workbench.languages.protocol import Passage
from workbench.store.nodes import Node
from workbench.store.offsets import owners
from workbench.store.segment import Kind

LARGE = 200_000  # tokens; a longer document opens with its hit's matches, and gets the others afterwards
NO_MARKS = Marks(NOTHING, NOTHING)


@dataclass(frozen=True, eq=False)
class OpenDocument:
    """One that `is_stale` has changed on disk since it was searched, and shows no matches."""

    node: Node
    name: str
    file: Path | None
    results: Results | None
    marks: Marks = NO_MARKS
    has_all_marks: bool = True
    is_stale: bool = False

    @cached_property
    def positions(self) -> range:
        return extent(self.node)

    @cached_property
    def matches(self) -> Marks:
        """The first mark of each matched word or phrase."""
        first = self.marks.phrase_starts(self.node)
        return Marks(self.marks.positions[first], self.marks.terms[first])

    def match_at(self, position: int) -> Positions:
        """The marked positions of the match that starts at a position; none if no match does."""
        starts = self.matches.positions
        index = int(starts.searchsorted(np.int32(position)))
        if index == len(starts) or starts.item(index) != position:
            return NOTHING
        end = starts.item(index + 1) if index + 1 < len(starts) else self.positions.stop
        return self.marks.between(position, end).positions

    def with_all_marks(self) -> "OpenDocument":
        marks = Marks.of(self.results.answer, self.node) if self.results is not None else NO_MARKS
        return replace(self, marks=marks, has_all_marks=True)

    def checked(self, collection: Collection | None) -> "OpenDocument":
        """Itself while its file is unchanged; otherwise the latest text that the index has, marked as stale."""
        if collection is None or not collection.has_changed(self.node):
            return self
        latest = collection.corpus.documents.get(self.name, self.node)
        if self.is_stale and latest == self.node:
            return self
        is_stale = self.results is not None or collection.has_changed(latest)
        return OpenDocument(latest, self.name, self.file, self.results if is_stale else None, is_stale=is_stale)


@dataclass(frozen=True)
class Focus:
    """A node, or the `positions` of a passage in it. A view scrolls to `position`, which `holder` holds."""

    node: Node
    positions: range
    position: int
    holder: int
    crumbs: tuple[str, ...]
    is_hit: bool = False


def open_document(
    node: Node, results: Results | None, collection: Collection | None, shown: OpenDocument | None
) -> OpenDocument:
    """The document around a stored node. The one that is `shown` is used again if it fits."""
    document = document_node(node)
    if shown is None or shown.node != document or shown.results is not results or not shown.has_all_marks:
        stored, folder = node.segment.document_of(node.id), node.segment.folder
        name = stored.name if stored else ""
        shown = OpenDocument(document, name, folder / name if folder else None, results)
        if results is not None and len(shown.positions) > LARGE:
            nearby = Marks.of(results.answer, node) if len(extent(node)) <= LARGE else NO_MARKS
            shown = replace(shown, marks=nearby, has_all_marks=False)
        else:
            shown = shown.with_all_marks()
    return shown.checked(collection)


def focus_on_node(document: OpenDocument, node: Node) -> Focus:
    if document_node(node) != document.node:
        node = document.node
    return Focus(node, extent(node), extent(node).start, node.id, tuple(breadcrumb(node)))


def focus_on_hit(document: OpenDocument, hit: Hit, position: int | None) -> Focus:
    """At a given position, or else at the hit's first match."""
    assert hit.origin is not None
    focus = focus_on_node(document, hit.origin)
    if focus.node != hit.origin:
        return focus
    positions = range(hit.item.start, hit.item.end + 1) if isinstance(hit.item, Passage) else focus.positions
    focus = replace(focus, positions=positions, is_hit=not document.is_stale)
    if position is None:
        matched = document.marks.between(positions.start, positions.stop).positions
        position = matched.item(0) if len(matched) else positions.start
    if not positions:
        return focus
    if position not in positions:
        return focus_on_position(document, position)
    return replace(focus, position=position, holder=_holder(document, position).id)


def focus_on_position(document: OpenDocument, position: int, previous: Focus | None = None) -> Focus:
    """The hit stays in focus for as long as the position is inside it."""
    holder = _holder(document, position)
    if previous is not None and previous.is_hit and position in previous.positions:
        return replace(previous, position=position, holder=holder.id)
    return replace(focus_on_node(document, element_around(holder)), position=position, holder=holder.id)


def element_around(node: Node) -> Node:
    """An element itself, or the parent of any other node."""
    return node if node.kind is Kind.ELEMENT else node.parent or node


def _holder(document: OpenDocument, position: int) -> Node:
    segment = document.node.segment
    return Node(segment, owners(segment, np.array([position], np.int32)).item(0))
