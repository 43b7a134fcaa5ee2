"""Finding elements and attributes by a name in any case and any namespace."""

from weakref import WeakKeyDictionary

from workbench.base.arrays import NodeIds
from workbench.store.segment import Kind, Segment
from workbench.text.folding import fold_case, normal

_labels: WeakKeyDictionary[Segment, dict[tuple[Kind, str], tuple[int, ...]]] = WeakKeyDictionary()


def folded_name(name: str) -> str:
    return fold_case(normal(name.rpartition(":")[2]))


def named(segment: Segment, kind: Kind, name: str = "") -> NodeIds:
    """The nodes of a kind that have a folded name, or with no name all of them. The same array each time."""
    if segment not in _labels:
        found: dict[tuple[Kind, str], list[int]] = {}
        for index, label in enumerate(segment.labels):
            for each in {"", folded_name(label.local)}:
                found.setdefault((label.kind, each), []).append(index)
        _labels[segment] = {key: tuple(indices) for key, indices in found.items()}
    return segment.labelled(_labels[segment].get((kind, name), ()))
