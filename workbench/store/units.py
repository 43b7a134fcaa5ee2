"""Which positions start a sentence or a paragraph."""

import numpy as np

from workbench.base.arrays import Integers, Mask, NodeIds, Positions
from workbench.store.segment import Segment
from workbench.store.stretch import ELEMENT, TEXT, Roles, Stretch, Words
from workbench.text.sentences import blank_lines, sentence_ends

_SENTENCE, _PARAGRAPH = 1, 2


class Units:
    """Shown every stretch twice: first by `survey`, as running text may only show itself after an element in it."""

    def __init__(self, nodes: int) -> None:
        self._holds_text = np.zeros(nodes, np.bool_)  # the elements with running text directly in them
        self._running = np.zeros(nodes, np.bool_)  # the nodes inside those
        self._running_until = 0
        self._pending = _PARAGRAPH  # what the next word starts
        self._last_owner = -1
        self.sentence_starts: list[Positions] = []
        self.paragraph_starts: list[Positions] = []

    def survey(self, segment: Segment, roles: Roles, first: int, after: int) -> None:
        label = segment.label[first:after]
        self._holds_text[first:after] |= roles.paragraph[label]
        offsets = segment.text_start[first : after + 1]
        texts = ((roles.kind[label] == TEXT) & (offsets[1:] > offsets[:-1])).nonzero()[0]
        if len(texts) and len(segment) > 1:
            data = np.frombuffer(segment.text[offsets.item(0) : offsets.item(-1)], np.uint8)
            visible = np.maximum.reduceat(data, offsets[texts] - offsets[0]) > ord(" ")
            parents = segment.parent[texts[visible] + first]
            self._holds_text[parents[roles.kind[segment.label[parents]] == ELEMENT]] = True

    def add(self, stretch: Stretch, words: Words, positions: Positions, node_start: Positions) -> None:
        """`positions` are the words'; `node_start` is the whole segment's, so far."""
        starting = np.zeros(len(words.starts) + 1, np.uint8)  # the last entry is for the next stretch
        stops = sentence_ends(stretch.text, stretch.classes, stretch.breaks, words.starts, words.ends)
        starting[words.starts.searchsorted(stops)] = _SENTENCE
        starting[words.starts.searchsorted(self._paragraph_edges(stretch))] = _PARAGRAPH
        starting[0] = max(starting[0], self._pending)
        self._pending = starting.item(-1)

        first_words = starting[:-1].nonzero()[0]
        owners = np.append(self._last_owner, words.owners + stretch.first)
        self._last_owner = owners.item(-1)
        outermost = _outermost_after(stretch.segment.parent, owners[first_words + 1], owners[first_words])
        starts = np.where(outermost == owners[first_words + 1], positions[first_words], node_start[outermost])
        self.sentence_starts.append(starts)
        self.paragraph_starts.append(starts[starting[first_words] == _PARAGRAPH])

    def _paragraph_edges(self, stretch: Stretch) -> Integers:
        first, after, roles = stretch.first, stretch.after, stretch.roles
        reach = np.where(self._holds_text[first:after], stretch.segment.end[first:after], 0)
        reach = np.maximum.accumulate(np.append(self._running_until, reach))
        self._running_until = reach.item(-1)
        self._running[first:after] = reach[:-1] > np.arange(first, after)

        def blocks(label: Integers, running: Mask) -> Mask:
            return roles.paragraph[label] | ~(running | roles.word_internal[label])

        edges = stretch.edges(
            blocks(stretch.label, self._running[first:after]),
            blocks(stretch.closing_label, self._running[stretch.closing]),
        )
        return np.concatenate((edges, blank_lines(stretch.text, stretch.offsets)))


def _outermost_after(parent: NodeIds, nodes: NodeIds, earlier: NodeIds) -> NodeIds:
    """Each node's outermost ancestor or self that starts after the earlier node beside it."""
    nodes = nodes.copy()
    climbing = np.arange(len(nodes))
    while len(climbing):
        parents = parent[nodes[climbing]]
        later = parents > earlier[climbing]
        climbing = climbing[later]
        nodes[climbing] = parents[later]
    return nodes
