"""How well each scoring model ranks the Cranfield collection: MAP and nDCG@10.

    python tests/benchmarks/cranfield.py FOLDER [--scoring NAME ...] [--odd-only]

The folder holds cran.all.1400.xml, cran.qry.xml and cranqrel.trec.txt. Tune with --odd-only, so that the even topics
stay a fair test.
"""

import argparse
import math
import os
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import fmean
from xml.sax.saxutils import escape

from lxml import etree

import workbench
from workbench.ranking import MODELS

QUERY = """for $d score $s in //doc[. contains text "{}" any word using stemming]
order by $s descending return $d/docno"""
CUT_OFF = 10


def read_topics(folder):
    """The judgments number a topic by its place in the file, not by its <num>."""
    titles = etree.parse(folder / "cran.qry.xml").iterfind("top/title")
    return {number: " ".join(title.text.split()) for number, title in enumerate(titles, 1)}


def read_relevant(folder):
    relevant = defaultdict(set)
    for line in (folder / "cranqrel.trec.txt").read_text().splitlines():
        topic, _, document, grade = line.split()
        if int(grade) > 0:
            relevant[int(topic)].add(document)
    return relevant


def average_precision(ranking, relevant):
    ranks = [rank for rank, document in enumerate(ranking, 1) if document in relevant]
    return sum(found / rank for found, rank in enumerate(ranks, 1)) / len(relevant)


def ndcg(ranking, relevant):
    gains = [1 / math.log2(rank + 1) for rank in range(1, CUT_OFF + 1)]
    gained = sum(gain for gain, document in zip(gains, ranking, strict=False) if document in relevant)
    return gained / sum(gains[: len(relevant)])


def measure(collection, scoring, topics, relevant):
    """Each topic's average precision and nDCG."""
    measures = {}
    for number, text in topics.items():
        hits = collection.search(QUERY.format(escape(text, {'"': "&quot;"})), language="xqft", scoring=scoring)
        ranking = [hit.text.strip() for hit in hits]
        measures[number] = average_precision(ranking, relevant[number]), ndcg(ranking, relevant[number])
    return measures


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scoring", nargs="+", choices=list(MODELS), default=list(MODELS))
    parser.add_argument("--odd-only", action="store_true")
    options = parser.parse_args()
    groups = {"odd": (1,)} if options.odd_only else {"all": (0, 1), "odd": (1,), "even": (0,)}
    topics = {number: text for number, text in read_topics(options.folder).items() if number % 2 or "even" in groups}
    relevant = read_relevant(options.folder)

    print("| model |", *(f"MAP, {group} | nDCG@{CUT_OFF}, {group} |" for group in groups))
    print("|---|" + "---|---|" * len(groups))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["WORKBENCH_HOME"] = home
        with workbench.open(options.folder / "cran.all.1400.xml") as collection:
            for scoring in options.scoring:
                measures = measure(collection, scoring, topics, relevant)
                chosen = ([each for number, each in measures.items() if number % 2 in kept] for kept in groups.values())
                means = (fmean(column) for rows in chosen for column in zip(*rows, strict=True))
                print(f"| `{scoring}` |", *(f"{mean:.3f} |" for mean in means), flush=True)


if __name__ == "__main__":
    main()
