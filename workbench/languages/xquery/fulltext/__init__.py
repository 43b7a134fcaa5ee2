"""Full text inside XQuery: the grammars of TeXQuery and XQuery Full Text, and their evaluation."""

from workbench.languages.xquery.fulltext.compiling import (
    check_options,
    compile_filter,
    compile_scorer,
    compile_search,
    score_of,
    scores_of,
)
from workbench.languages.xquery.fulltext.grammar import keywords, parse_operator, parse_options, parse_search

__all__ = [
    "check_options",
    "compile_filter",
    "compile_scorer",
    "compile_search",
    "keywords",
    "parse_operator",
    "parse_options",
    "parse_search",
    "score_of",
    "scores_of",
]
