"""How much the path to a word in a document resembles the path to it in the query."""

from functools import lru_cache

Context = tuple[str, ...]


@lru_cache(maxsize=4096)
def resemblance(query: Context, document: Context) -> float:
    """From 0, for no step in common, to 1, for the same path. A word outside all tags fits any context.

    The share of the query's steps that are found in order is scaled by how early they come in the document's
    path, how close together they stand, and how little else that path has.
    """
    if not query:
        return 1.0
    places = _alignment(query, document)
    common = len(places)
    if not common:
        return 0.0
    early = common * (common + 1) / 2 / sum(places)
    close = common / (places[-1] - places[0] + 1)
    short = common / len(document)
    return common / len(query) * (1 + early + close + short) / 4


def _alignment(query: Context, document: Context) -> tuple[int, ...]:
    """The places, from 1, in the document's path of a longest common subsequence: the earliest there is."""
    best: list[tuple[int, ...]] = [()] * (len(query) + 1)  # for each prefix of the query
    for place, name in enumerate(document, 1):
        if name not in query:
            continue
        before = best.copy()
        for index, step in enumerate(query, 1):
            options = [before[index], best[index - 1], *([(*before[index - 1], place)] if step == name else [])]
            best[index] = max(options, key=lambda places: (len(places), -sum(places)))
    return best[-1]
