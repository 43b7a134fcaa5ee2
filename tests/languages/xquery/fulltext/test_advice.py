"""A newcomer's mistake gets a message that says what to write."""

import pytest

import workbench

POEM = "<poem><word>sea</word><l>my true love and the sea</l></poem>"


@pytest.fixture
def poem(tmp_path):
    (tmp_path / "poem.xml").write_text(POEM, encoding="utf-8")
    with workbench.open(tmp_path) as collection:
        yield collection


TEXQUERY = [
    ("love", 'put it in quotation marks: "love"'),
    ("true love", "Put the words in quotation marks"),
    ('"love && "sea"', "quotation mark may be missing"),
    ('"love" && "sea")', 'has no "(" before it'),
    ('"love" and "sea"', 'Write "&&" instead'),
    ('"love" or "sea"', 'Write "||" instead'),
    ('("love" and "sea") window 5', 'Write "&&" instead'),
    ('"love" | "sea"', 'Write "||" instead'),
    ('"love" AND "sea"', 'Write "&&" between'),
    ('"love" "sea"', '"&&" (both) or "||" (either)'),
    ('"love" and not "sea"', '&& !"sea"'),
    ('"love" && -"sea"', 'write "!" before it'),
    ('"love" && "sea" near 5', "window 5"),
    ('"love" && "sea" windw 5', 'Did you mean "window"?'),
    ('"love" && "sea" distance 5', '"word distance"'),
    ('"love" at least 2 times', "2 occurrences"),
    ('"love" case sensitve', 'Did you mean "case sensitive"?'),
    ('"love" language de', 'quotation marks: "de"'),
    ('"*ove"', 'Write ".*"'),
    ("1999", 'as "1999"'),
]
XQFT = [
    ("{love}", 'put it in quotation marks: "love"'),
    ("{true love, sea} all", '{"true love", "sea"}'),
    ("$word", "{$word}"),
    ('"love" and "sea"', 'Write "ftand" instead'),
    ('("love" && "sea")', 'Write "ftand" between'),
    ('"love" || "sea"', 'Write "ftor"'),
    ('"love" ftnot "sea"', 'ftand ftnot "sea"'),
    ('"love" mildnot "true love"', '"not in"'),
    ('"love" with stems', '"using stemming"'),
    ('"love" case sensitive', 'start with "using"'),
    ('"love" using stopwords', 'Did you mean "stop words"?'),
    ('"love" using stop words {of}', '("a", "the")'),
    ('"love" ftand "sea" window at most 5 words', '"window 5 words"'),
    ('"love" ftand "sea" word distance 5', '"distance at most 5 words"'),
    ('"love" at least 2 occurrences', '"occurs at least 2 times"'),
    ('"love" weight 2', '"weight {2}"'),
    ('"love" ftand "sea" ordered using stemming', "Options come before filters"),
    ('"love" ordered ftand "sea"', "in brackets"),
]
WHOLE = [
    ('//l[ftcontains "love"]', '[. ftcontains "love"]'),
    ('//l[contains text "love"]', '[. contains text "love"]'),
    ('"love" && "sea"', "Say what to search"),
    ('//l[. contains "love"]', '"contains text"'),
    ("//l[@n == 1]", 'a single "="'),
    ('//l[. ftcontains "love"][@n = 1 && @m = 2]', '"and" between conditions'),
    ("//l[@n = 1 || @m = 2]", '"or" between conditions'),
    ("for l in //l return l", 'starts with "$"'),
]


@pytest.mark.parametrize(
    ("query", "advice"),
    [(f"//l[. ftcontains {selection}]", advice) for selection, advice in TEXQUERY]
    + [(f"//l[. contains text {selection}]", advice) for selection, advice in XQFT]
    + WHOLE,
)
def test_a_mistake_gets_advice(poem, query, advice):
    with pytest.raises(workbench.QueryError) as raised:
        poem.search(query)
    assert advice in raised.value.message


def test_a_bare_name_is_a_path_if_the_collection_has_it(poem):
    assert len(poem.search("/poem[l ftcontains word]")) == 1


@pytest.mark.parametrize(("selection", "hits"), [("{love}", 0), ('"love" and "zebra"', 1)])
def test_evaluate_keeps_to_the_standard(ask, selection, hits):
    assert len(ask(POEM, f"//l[. contains text {selection}]", "xqft")) == hits
