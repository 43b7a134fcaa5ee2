"""Full text inside XQuery: the grammars of TeXQuery and XQuery Full Text, and their evaluation.

A grammar gives `syntax`, and `checks` finds its static errors. `compiling` makes it an evaluator around a `Searcher`,
which binds it to a `Selection`, tests nodes with that, and leaves the evidence from which highlights and scores come.
"""

from workbench.languages.xquery.fulltext.checks import check_searches
from workbench.languages.xquery.fulltext.compiling import compile_scorer, compile_search, set_searcher
from workbench.languages.xquery.fulltext.grammar import keywords, parse_operator, parse_options, parse_search
from workbench.languages.xquery.fulltext.scores import score_of, scores_of
from workbench.languages.xquery.fulltext.searcher import Searcher

__all__ = [
    "Searcher",
    "check_searches",
    "compile_scorer",
    "compile_search",
    "keywords",
    "parse_operator",
    "parse_options",
    "parse_search",
    "score_of",
    "scores_of",
    "set_searcher",
]
