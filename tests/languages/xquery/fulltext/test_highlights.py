"""Highlights are the positions in surviving SimpleMatches, whatever the query then does with the nodes."""

import pytest

SONG = """<song><verse by="ann"><l>rain on the roof</l><l>rain and sun</l></verse>
<verse by="bob"><l>sun after a long grey rain</l><l>the <hi>green</hi></l><l>hills</l></verse></song>"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('//verse[. contains text "rain" ftand "sun" window 3 words]', [["rain", "sun"]]),
        ('//verse[. contains text "the green hills"]', [["the", "green", "hills"]]),
        ('//verse[. contains text "rain" not in "rain on"]', [["rain"], ["rain"]]),
        ('//l[. contains text "roof" ftor ("sun" ftand ftnot "grey")]', [["roof"], ["sun"]]),
        ('//l[. contains text "roof"]/..', [["roof"]]),
        ('//verse[l contains text "sun"][@by = "bob"]/..', [["sun"]]),
        ('(//l[. contains text "rain"])[2]/../..', [["rain"]]),
        ('//verse[not(. contains text "roof")]/..', [[]]),
        ('for $l in //l where $l contains text "sun" order by string($l) descending return $l', [["sun"], ["sun"]]),
        ('for $l in //l let $v := $l/.. where $l contains text "grey" return $v', [["grey"]]),
        ('for $l in //l[. contains text "grey"] return <hit>found: <in>{$l}</in></hit>', [["grey"]]),
        ('<a>wet <b>sand</b></a>[. contains text "sand"]', [["sand"]]),
        ('/song[. contains text {//l[. contains text "rain" at start][2]/substring(., 10)}]', [["sun", "sun"]]),
    ],
)
def test_highlights(ask, query, expected):
    assert [[each.text for each in hit.highlights] for hit in ask(SONG, query, "xqft")] == expected


def test_an_inner_hit_shows_only_its_own_matches(ask):
    results = ask("<s>a<s>b x x a b</s></s>", '//s[. contains text "a b" all words window 2 words]', "xqft")
    assert [[each.position for each in hit.highlights] for hit in results] == [[2, 4, 7, 8], [7, 8]]
