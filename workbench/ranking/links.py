"""The links between the elements of a collection: IDREFs, XLinks, and pointers such as "#scene2"."""

import posixpath
from collections.abc import Callable, Iterator, Sequence
from urllib.parse import unquote

from workbench.base.progress import CancelToken
from workbench.store.segment import Document, Kind, Label, Segment

_IDREFS = frozenset({"idref", "idrefs", "linkend", "rid"})
_POINTERS = frozenset({"href", "target", "ref", "corresp", "who", "next", "prev", "sameAs", "ana"})

Links = dict[tuple[Segment, Segment], tuple[list[int], list[int]]]


def links(segments: Sequence[Segment], cancel: CancelToken) -> Links:
    """For each pair of segments, the elements that links start from and those they lead to."""
    targets: dict[tuple[str, str], tuple[Segment, int]] = {}
    for segment in segments:
        for document in segment.documents:
            kinds = segment.kind[document.root : segment.end.item(document.root)]
            targets[document.name, ""] = segment, document.root + int((kinds == Kind.ELEMENT).argmax())
        typed = {name for document in segment.documents for _, name in document.id_attributes}
        for name, _, element, value in _attributes(segment, _named({"id", *typed}), cancel):
            targets.setdefault((name, value.strip()), (segment, element))

    found: Links = {}
    for segment in segments:
        idrefs = _IDREFS | {name for document in segment.documents for _, name in document.idref_attributes}
        for name, label, element, value in _attributes(segment, _named(idrefs | _POINTERS), cancel):
            for reference in value.split():
                is_idref = (label.local in idrefs or label.name in idrefs) and "#" not in reference
                file, _, fragment = f"#{reference}".partition("#") if is_idref else unquote(reference).partition("#")
                file = posixpath.normpath(posixpath.join(posixpath.dirname(name), file)) if file else name
                if target := targets.get((file, fragment)):
                    starts, ends = found.setdefault((segment, target[0]), ([], []))
                    starts.append(element)
                    ends.append(target[1])
    return found


def _named(names: set[str] | frozenset[str]) -> Callable[[Label], bool]:
    return lambda label: label.kind is Kind.ATTRIBUTE and (label.local in names or label.name in names)


def _attributes(
    segment: Segment, wanted: Callable[[Label], bool], cancel: CancelToken
) -> Iterator[tuple[str, Label, int, str]]:
    """Each with its document's name, its label, its element and its value."""
    ids = segment.labelled(tuple(at for at, label in enumerate(segment.labels) if wanted(label)))
    ids = ids[segment.parent[ids] >= 0]
    documents = segment.documents or [Document("", 0)]
    places = (segment.roots.searchsorted(ids, "right") - 1).tolist()
    for id, place, label, element in zip(
        ids.tolist(), places, segment.label[ids].tolist(), segment.parent[ids].tolist(), strict=True
    ):
        cancel.check()
        yield documents[place].name, segment.labels[label], element, segment.string_value(id)
