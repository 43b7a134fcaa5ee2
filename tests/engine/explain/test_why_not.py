"""Why a node is no hit, why a query has none, and which changes give some."""

import pytest

from workbench.base.progress import CancelToken

GO = CancelToken()


@pytest.mark.parametrize(
    ("query", "path", "step", "reason", "nearest"),
    [
        (
            '//entry[. ftcontains "bees" && "clover" window at most 5]',
            "//entry[2]",
            "window at most 5",
            "spans 6 tokens, window is 5",
            "+bees 52  +clover 57",
        ),
        (
            '//entry[. ftcontains "bees" && "honey" window at most 8]',
            "//entry[3]",
            "window at most 8",
            "spans 17 tokens",
            "+bees 95  +honey 79",
        ),
        ('//entry[. ftcontains "honey" && !"rain"]', "//entry[1]", "!", "'rain' at 21 is excluded", "−rain 21"),
        (
            '//entry[. ftcontains "honey" && !"rain" same sentence]',
            "//entry[1]",
            "same sentence",
            "'rain' at 21 is excluded",
            "+Honey 16  −rain 21",
        ),
        (
            '//entry[. ftcontains "bees" && "jars" same paragraph]',
            "//entry[3]",
            "same paragraph",
            "different paragraphs",
            "+bees 95  +jars 81",
        ),
        (
            '//entry[. ftcontains "bees" && "hive"]',
            "//entry[3]",
            '"hive"',
            "'hives' at 85 has the same stem",
            "+hives 85",
        ),
        ('//entry[. ftcontains "rain" case sensitive]', "//entry[2]", '"rain"', "differs only in case", "+Rain 48"),
        ('//entry[. ftcontains "the new queen"]', "//entry[4]", '"the new queen"', "markup in between", None),
        (
            '//entry[. ftcontains "honey" at least 3 occurrences]',
            "//entry[4]",
            "at least 3 occurrences",
            "occurs 2 times",
            None,
        ),
        ('//entry[. ftcontains "wasps" || "jars"]', "//entry[1]", "||", "none of the alternatives", None),
        (
            '//entry[. ftcontains "wasps"]',
            "//entry[1]/p[1]",
            '"wasps"',
            "selects the <entry> around this <p>",
            None,
        ),
        ('//entry[p ftcontains "wasps"]/keeper', "//entry[1]/keeper", '"wasps"', "rejects this <p>", None),
        (
            '//entry[@month = "May"][. ftcontains "bees"]',
            "//entry[2]",
            '[@month = "May"]',
            "is false for this <entry>",
            None,
        ),
        ('for $e in //entry where $e ftcontains "wasps" return $e', "//entry[2]", '"wasps"', "it is not there", None),
        ("//entry/p", "//keeper", "/p", "does not lead to it", None),
        ('/notebook ftsearch "bees" && "pear"', "//entry[1]/p[1]", '"pear"', "rejects this <p>", None),
        ("bees pear", "//entry[1]/p[2]", '"bees"', "rejects this <p>", None),
        ("clover", "//entry[1]", None, "returns what is inside it: 1 hit", None),
        ('//entry[. ftcontains "bees"]', "//entry[1]", None, "is a hit", None),
    ],
)
def test_why_not_names_the_step_and_the_nearest_miss(bees, query, path, step, reason, nearest):
    answer = bees.search(query).explain().why_not(bees.search(path)[0].node, GO)
    assert (answer.step and answer.step.label) == step
    assert reason in answer.reason
    if nearest:
        assert str(answer.nearest) == nearest


def test_the_nearest_miss_is_found_among_billions(drone):
    results = drone.search('/hum[. ftcontains "a" && "b" && "c" && "d" window at most 4]')
    answer = results.explain().why_not(drone.search("/hum")[0].node, GO)
    assert answer.nearest.reason == "spans 5 tokens, window is 4"


@pytest.mark.parametrize("query", ['("<entry>".."</entry>") > "wasps"', "<#entry>wasps</#entry>"])
def test_the_region_languages_name_an_operator_too(bees, query):
    explanation = bees.search(query).explain()
    answer = explanation.why_not(bees.search("//entry[1]")[0].node, GO)
    assert answer.step in list(explanation.steps(GO)[0].in_order())


@pytest.mark.parametrize(
    ("query", "step", "fixed"),
    [
        ("//Entry/P", "//Entry", "//entry/p"),
        ("/notebook/p", "/p", "/notebook//p"),
        ('//entry[@Month = "May"]', '[@Month = "May"]', '//entry[@month = "May"]'),
        ('//entry[@month = "may"]', '[@month = "may"]', '//entry[@month = "May"]'),
        ('//entry[. ftcontains "clovre"]', '"clovre"', '//entry[. ftcontains "clover"]'),
        ('//Entry[. ftcontains "hony"]', "//Entry", '//entry[. ftcontains "honey"]'),
        ('//p[. ftcontains "settling"]', '"settling"', '//p[. ftcontains "settling" with stems]'),
        ('//p[. contains text "settling"]', '"settling"', '//p[. contains text "settling" using stemming]'),
        ('//p[. ftcontains "the new queen"]', '"the new queen"', '//p[. ftcontains "the new queen" without tags]'),
        ('//p[. ftcontains "BEES" case sensitive]', '"BEES"', '//p[. ftcontains "BEES"]'),
        (
            '//p[. ftcontains ("bees" && "clover") window at most 2]',
            "window at most 2",
            '//p[. ftcontains ("bees" && "clover") window at most 4]',
        ),
        ('//P[. ftcontains "bees" && "clover" window 2]', "//P", '//p[. ftcontains "bees" && "clover" window 4]'),
        (
            '//p[. contains text "bees" ftand "clover" distance at most 1 words]',
            "distance at most 1 words",
            '//p[. contains text "bees" ftand "clover" distance at most 2 words]',
        ),
        (
            '//p[. ftcontains "honey" at least 9 occurrences]',
            "at least 9 occurrences",
            '//p[. ftcontains "honey" at least 4 occurrences]',
        ),
        ('//p[. ftcontains ("pear" && "swarm") ordered]', "ordered", '//p[. ftcontains ("pear" && "swarm")]'),
        ('//p[. ftcontains "bees" && "pear"]', "&&", '//entry[. ftcontains "bees" && "pear"]'),
        ('//entry[. ftcontains "wasps" && "pear"]', "&&", '//entry[. ftcontains "wasps" || "pear"]'),
        ('"tree pear"', '"tree pear"', "tree pear"),
        ("clover zebra", '"zebra"', "clover"),
        ("<Entyr>honey</Entyr>", None, "<entry>honey</entry>"),
        ('"clovre" ^ "bees"', None, '"clover" ^ "bees"'),
    ],
)
def test_no_results_are_diagnosed_and_every_fix_gives_its_hits(bees, query, step, fixed):
    results = bees.search(query)
    assert not results
    if step:
        assert results.explain().diagnosis(GO).step.label == step
    fixes = results.explain().fixes(GO)
    assert fixed in [fix.query for fix in fixes]
    assert all(len(bees.search(fix.query, results.language)) == fix.hits > 0 for fix in fixes)


def test_nothing_is_offered_that_does_not_help(bees):
    assert bees.search("xylophone").explain().fixes(GO) == []
