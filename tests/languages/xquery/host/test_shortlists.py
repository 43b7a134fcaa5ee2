"""A search below many nodes starts from those that hold its words, and nothing but its speed shows that."""

import pytest

from workbench.languages.xquery import XQFT
from workbench.languages.xquery.fulltext import searcher

DOCUMENT = (
    "<r><a n='y'><b>x</b><!--y--></a><a><b>x y</b><b>y<a>é</a></b></a><a>é<b><a>y x</a>x</b></a>"
    f"{'<a><b>x</b><b/></a>' * 20}<c><b>x</b>y</c></r>"
)
QUERIES = [
    "//*[text() contains text {}]", "//node()[b/a contains text {}]", "//*[.//text() contains text {}]/..",
    "//*/b[. contains text {}][1]", "//*//a[. contains text {}]/..", "//*[*/text()[. contains text {}]]",
    "//*[not(a contains text {})]", "for $x in //* where $x//b contains text {} return $x",
    "//*[b contains text 'x']/b[. contains text {}]/ancestor::r", "//*[nowhere contains text {}]",
    "//*[@n contains text {}]", "//*[comment() contains text {}]", "//*/node()[. contains text {}]",
    "for $n in 1 to 2 return //*[$n > 0][b contains text {}]", "//*[b contains text {} without content .//a]",
]  # fmt: skip
SELECTIONS = [
    "'y'", "'é'", "'absent'", "'x y'", "'x' ftand 'y' window 2 words", "'é' ftor 'y'", "'y' ftand ftnot 'x'",
    "ftnot 'y'", "'é' occurs at most 1 times", "'y' not in 'x y'", "{concat('', 'y')}", "'y' entire content",
]  # fmt: skip


@pytest.mark.parametrize("template", QUERIES)
def test_hits_highlights_scores_and_search_contexts_stay_the_same(ask, monkeypatch, template):
    environment = ask.environment(DOCUMENT, "<r><a><b>x</b></a></r>")

    def seen(query, fewest):
        monkeypatch.setattr(searcher, "FEWEST_TO_SHORTLIST", fewest)
        answer = XQFT.run(query, environment)
        searched = [(list(probe.tested), list(probe.matched)) for probe in answer.evidence.tried]
        scores = [] if answer.scores() is None else answer.scores().tolist()
        return list(answer.items), [answer.marks(root) for root in environment.corpus.roots], searched, scores

    for query in map(template.format, SELECTIONS):
        assert seen(query, fewest=1) == seen(query, fewest=10**9), query


@pytest.mark.parametrize("query", ["//a[b/text() contains text 'y']", "//a/b[. contains text 'y']"])
def test_a_rare_word_is_sought_only_below_the_nodes_that_hold_it(ask, query):
    answer = ask.answer(query, f"<r>{'<a><b>x</b></a>' * 3000}<a><b>x</b><b>y</b></a></r>")
    assert len(answer.items) == 1
    assert len(answer.evidence.last.tested) == 2
    assert len(answer.evidence.tried[0].tested) == 3002


@pytest.mark.parametrize("fewest", [1, 10**9])
def test_an_error_in_the_search_has_the_search_as_its_place(ask, monkeypatch, fewest):
    monkeypatch.setattr(searcher, "FEWEST_TO_SHORTLIST", fewest)
    search = '. ftcontains "(a|aa)+(a|aa)+[^a]"'
    query = f"//a/b[{search}]"
    error = ask.error(query, f"<r><a><b>x</b></a><a><b>{'a' * 80}</b></a></r>", texquery=True)
    assert "takes too long" in error.message
    assert query[error.span.start : error.span.end] == search


def test_a_rare_word_among_nested_nodes_is_found_only_in_those_around_it(ask):
    assert ask("//*[. contains text 'y']/name()", f"<r>{'<a>x</a>' * 20}<b><c>x</c>y<d>x</d></b></r>") == "r b"
