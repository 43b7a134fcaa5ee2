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
    ('"love", "sea"', 'Write "&&" instead'),
    ('"love" && "sea" within 5', "window 5"),
    ('"love" && "sea" word distance <= 5', '"word distance at most 5"'),
    ('"love" && "sea" in same sentence', 'no "in"'),
    ('"love" with case sensitive', 'no "with"'),
    ('"love" without tags <note>', "Give a path"),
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
    ('"love" using fuzzy 2', '"using fuzzy 2 errors"'),
    ('"love" using case-sensitive', 'or "case sensitive", but'),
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
    ('//l[. ftscore "love"]', "not a condition"),
    ('//l[. ft contains "love"]', "one word"),
    ("//l[@n => 1]", '">="'),
    ("//l[@n <> 1]", '"!="'),
    ("//l[not @n]", "not(@n = 1)"),
    ('//l[@n in ("a", "b")]', '@n = ("a", "b")'),
    ('//l[. like "%love%"]', "contains(., "),
    ("//poem\\l", 'joined by "/"'),
    ("for $l in //l return $l order by $l", 'before "return"'),
    ("for $l in //l order by $l desc return $l", "descending"),
    ("for $l in //l score $s return $s", 'before "in"'),
    ("for $l in //l return if $l then 1 else 2", "goes in brackets"),
    ("for $l in //l return if ($l) then 1", '"else ()"'),
    ("for $l in //l return <a n={$l}/>", 'n="{$x}"'),
    ("for $l in //l return {$l}", "round brackets"),
    ("for $l in //l return <a/><b/>", "(<a/>, <b/>)"),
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


def test_an_unfinished_query_is_not_told_to_write_what_it_has(poem):
    with pytest.raises(workbench.QueryError) as raised:
        poem.search('//l[. ftcontains "love" &&')
    assert raised.value.message.endswith("the query ends here.")


def test_a_bare_name_is_a_path_if_the_collection_has_it(poem):
    assert len(poem.search("/poem[l ftcontains word]")) == 1


def test_a_bare_name_may_be_that_of_a_constructed_element(poem):
    assert len(poem.search("<a><sign>x</sign> x</a>[. ftcontains sign]")) == 1


@pytest.mark.parametrize(("selection", "hits"), [("{love}", 0), ('"love" and "zebra"', 1)])
def test_evaluate_keeps_to_the_standard(ask, selection, hits):
    assert len(ask(POEM, f"//l[. contains text {selection}]", "xqft")) == hits
