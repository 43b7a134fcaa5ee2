"""A hit's score from the selections that it matched, as a tree of shares."""

from workbench.base.errors import Span
from workbench.fulltext.evidence import Probe
from workbench.languages.protocol import Environment
from workbench.languages.trace import Share
from workbench.ranking import Breakdown, breakdown, score
from workbench.store.nodes import NodeSet


def score_of(matches: list[tuple[Probe, NodeSet]], environment: Environment) -> Share | None:
    """Each selection comes with the nodes in which it matched on the hit's behalf. The best of those counts."""
    name, corpus, cancel = environment.scoring, environment.corpus, environment.cancel
    expressions: dict[Span | None, list[Share]] = {}
    for probe, nodes in matches:
        found = expressions.setdefault(probe.selection.span, [])
        if nodes:
            best = nodes[int(score(name, probe.selection, nodes, corpus, cancel).argmax()) if len(nodes) > 1 else 0]
            found.append(_share(breakdown(name, probe.selection, best, corpus, cancel), probe))
    shares = [max(found, key=lambda share: share.value) for found in expressions.values() if found]
    if len(expressions) < 2 or not shares:
        return shares[0] if shares else None
    mean = sum(share.value for share in shares) / len(expressions)
    return Share("Score", mean, f"The mean of {len(expressions)} full-text expressions.", parts=tuple(shares))


def _share(found: Breakdown, probe: Probe) -> Share:
    parts = tuple(
        Share(
            line.label,
            line.value,
            figures=tuple(line.figures.items()),
            term=line.words.index if line.words else None,
            span=line.words.span if line.words else None,
        )
        for line in found.lines
    )
    raw = f"{found.raw:.3g}"
    note = f"{found.formula} That gives {raw}, which scores {raw} / ({raw} + {found.scale:.3g})."
    return Share(f"{found.title} score", found.score, note, parts=parts, span=probe.selection.span)
