"""Where punctuation ends a sentence, and a blank line a paragraph."""

import re

import numpy as np

from workbench.base.arrays import Integers, among
from workbench.text.words import SPACE, STOP, WIDE_STOP

# None of these is also a common word, before whose full stop a sentence would be missed.
ABBREVIATIONS = frozenset({
    "approx", "capt", "cf", "ch", "col", "dept", "dr", "ed", "eds", "esp", "esq", "etc", "fig", "figs", "fol", "ibid",
    "inc", "jr", "lt", "ltd", "messrs", "mr", "mrs", "ms", "mt", "pp", "prof", "rev", "sgt", "sr", "st", "viz", "vol",
    "vols", "vs",
    "abb", "bd", "bzw", "ca", "evtl", "fr", "frl", "ggf", "hr", "hrn", "hrsg", "nr", "usw", "vgl",
    "mlle", "mme", "mgr", "dott", "sra", "srta", "dhr", "mevr",
})  # fmt: skip

_BLANK_LINE = re.compile(r"\n[ \t\r]*+(?=\n)")


def sentence_ends(text: str, classes: Integers, breaks: Integers, starts: Integers, ends: Integers) -> Integers:
    """The offsets of the stops that end a sentence, in no order.

    `starts` and `ends` are the words'. The ascending `breaks`, where markup parts words, count as white space.
    """
    stops = (classes == STOP).nonzero()[0]
    before_space = classes.take(stops + 1, mode="clip") == SPACE
    stops = stops[before_space | among(stops + 1, np.append(breaks, len(text)))]
    if len(stops) and len(ends):
        words = ends.searchsorted(stops).clip(max=len(ends) - 1)
        lengths = stops - starts[words]
        doubtful = ((ends[words] == stops) & (lengths <= max(map(len, ABBREVIATIONS)))).nonzero()[0]
        spans = zip(starts[words[doubtful]].tolist(), stops[doubtful].tolist(), strict=True)
        stops = np.delete(stops, doubtful[[_is_abbreviation(text, start, stop) for start, stop in spans]])
    return np.concatenate((stops, (classes == WIDE_STOP).nonzero()[0]))


def blank_lines(text: str, seams: Integers) -> Integers:
    """Where the blank lines start. A line with one of the ascending `seams` in it holds markup, so is not blank."""
    codes = np.frombuffer(text.encode("latin-1", errors="replace"), np.uint8)  # a byte for each character
    line_feeds = (codes == ord("\n")).nonzero()[0]
    starts, ends = line_feeds[:-1], line_feeds[1:]
    # Indented markup leaves most lines of the text empty, so those are ruled out before any is read.
    likely = starts[(np.diff(seams.searchsorted(line_feeds, "right")) == 0) & (codes[ends - 1] <= ord(" "))]
    blank: Integers = likely[[_BLANK_LINE.match(text, start) is not None for start in likely.tolist()]]
    return blank


def _is_abbreviation(text: str, start: int, stop: int) -> bool:
    if text[stop] != ".":
        return False
    word = text[start:stop]
    if len(word) == 1:  # an initial, or the end of "e.g."
        return word.isupper() or (word.islower() and text[start - 1 : start] == ".")
    return word.lower() in ABBREVIATIONS
