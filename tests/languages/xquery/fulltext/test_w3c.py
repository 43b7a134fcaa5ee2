import pytest

import workbench

LOG = """<log ship="Petrel"><day>We sailed at dawn. Two gulls followed the boat all day.</day>
<day>Große waves<note>A big one. It broke a plate.</note> hit the café deck.</day><!-- spare rope --></log>"""


@pytest.mark.parametrize(
    ("selection", "holds"),
    [
        ('"petrel"', False),
        ('"rope"', False),
        ('"all day große"', True),
        ('{"gulls", "terns"}', True),
        ('{"gulls", "terns"} all', False),
        ('{"two", "gulls"} phrase', True),
        ('"terns gulls" any word', True),
        ('"gulls two" all words', True),
        ('"gulls two" all words ordered', False),
        ('"two gulls" all words ordered', True),
        ('"boat" ftand "gulls" window 4 words ordered', False),
        ("{()} all", False),
        ('"the" occurs exactly 2 times', True),
        ('"terns" occurs at most 0 times', True),
        ('"the" occurs at least 2 times same sentence', False),
        ('"boat" ftand ftnot "gulls" window 4 words', True),
        ('"followed" ftand "boat" ftand ftnot ("gulls" ftor "all") window 4 words', False),
        ('"dawn" ftand "gulls" window 2 sentences', True),
        ('"dawn" ftand "gulls" distance exactly 0 sentences', True),
        ('"dawn" ftand "deck" distance exactly 0 paragraphs', True),
        ('("we" ftand "dawn" window 4 words) ftand ("boat" ftand "day" window 3 words) distance exactly 4 words', True),
        ('"dawn" different sentence', False),
        ('"we sailed" at start', True),
        ('"sailed" at start', False),
        ('"deck" at end', True),
        ('"waves hit" without content //note', True),
        ('"plate" without content //note', False),
        ('"gro.e" using wildcards', True),
        ('"s.{2,4}d at" using wildcards', True),
        ('"gull\\." using wildcards', False),
        ('"CAFE" using case sensitive', False),
        ('"cafe" using diacritics sensitive', False),
        ('"sail" using stemming', True),
        ('("sail" using no stemming) using stemming', False),
        ('"we" using stemming using uppercase', False),
        ('"sailed by dawn" using stop words ("by")', True),
        ('"sailed by by dawn" using stop words ("by")', False),
        ('"sailed by dawn" using stop words ("by", "to") except ("by")', False),
        ('"folowed" using fuzzy', True),
        ('"fallowad" using fuzzy 1 errors', False),
        ('(# xs:hint #) { "gulls" }', True),
    ],
)
def test_selections(ask, selection, holds):
    assert ask(LOG, f"/log contains text {selection}", "xqft")[0].text == str(holds).lower()


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        ('/log/@ship contains text "petrel" entire content', "true"),
        ('//comment() contains text "spare rope"', "true"),
        ('(12, "a b") contains text "12"', "true"),
        ('<a>made <b>up</b></a> contains text "made up"', "true"),
        ('declare ft-option using stemming; /log contains text "sail"', "true"),
        ('declare ft-option with stemming; /log ftcontains "sail" without stemming', "false"),
        ('/log ftcontains "SAIL.*" with wildcards case insensitive ftand "gull" with stemming weight 0.5', "true"),
        ('count(//day[. contains text ftnot "x" without content .])', "0"),
        ('count(//text()[. contains text "plate" without content //note])', "1"),
        ('count(for $d in //day where $d contains text "waves hit" without content $d/note return $d)', "1"),
        ('count(/log[day contains text "waves hit" without content .//note])', "1"),
        ('for $w in ("dawn", "deck", "x") return count(//day[. contains text {$w}])', "1 1 0"),
        ('for $d in //day let score $s := $d contains text "dawn" return $s > 0', "true false"),
        ('for $d score $s in //day[. contains text "the"]/text()[1] return $s > 0 and $s <= 1', "true true"),
        ('for $w score $s in ("sea", "sky", "sea air")[. contains text "sea"] return $s > 0', "true true"),
    ],
)
def test_expressions(ask, query, answer):
    assert ask(LOG, query, "xqft").serialize() == answer


@pytest.mark.parametrize(
    ("selection", "code"),
    [
        ('"a" with stemming', "XPST0003"),
        ('"a" && "b"', "XPST0003"),
        ('"a" using thesaurus (at "WordNet", default)', "XPST0003"),
        ('"a" window 3 word', "XPST0003"),
        ('"a" using stemming using no stemming', "FTST0019"),
        ('"a.{3}" using wildcards', "FTDY0020"),
        ('"a.{2,1}" using wildcards', "FTDY0020"),
        ('"a" using stop words at "nowhere"', "FTST0008"),
        ('{()} using stop words at "nowhere"', "FTST0008"),
        ('{()} using thesaurus at "nowhere"', "FTST0018"),
        ('"a" using option nobody:x "y"', "XPST0081"),
        ("(# xs:hint #) { }", "XQST0079"),
        ('"a" without content "b"', "XPTY0004"),
        ('"the" occurs at most 1 times not in "the boat"', "FTDY0017"),
    ],
)
def test_errors(ask, selection, code):
    with pytest.raises(workbench.QueryError) as raised:
        ask(LOG, f"/log contains text {selection}", "xqft")
    assert raised.value.code == code


@pytest.mark.parametrize(
    ("option", "code"),
    [('stop words at "nowhere"', "FTST0008"), ('thesaurus at "nowhere"', "FTST0018"), ('language "xx"', "FTST0009")],
)
def test_an_unknown_resource_is_an_error_even_if_nothing_is_searched(option, code):
    with pytest.raises(workbench.QueryError) as raised:
        workbench.evaluate(f"declare ft-option using {option}; 1")
    assert raised.value.code == code


def test_the_default_thesaurus_is_the_one_that_the_prolog_declares(ask, tmp_path):
    thesauri = {"default": tmp_path / "ships.txt", "birds": tmp_path / "birds.txt"}
    thesauri["default"].write_text("skiff, boat", encoding="utf-8")
    thesauri["birds"].write_text("mews, gulls", encoding="utf-8")
    body = 'for $w in ("skiff", "mews") return /log contains text {$w} using thesaurus default'
    prolog = 'declare ft-option using thesaurus at "birds";'
    assert ask(LOG, body, "xqft", thesauri=thesauri).serialize() == "true false"
    assert ask(LOG, prolog + body, "xqft", thesauri=thesauri).serialize() == "false true"


@pytest.mark.parametrize(
    ("selection", "holds"),
    [
        ('"la" occurs at least 2 times ftand "end" ordered', True),
        ('"end" ftand "la" occurs at least 2 times ordered', False),
        ('"la" occurs exactly 2 times ftand "end" ordered', False),
        ('"la" occurs from 30 to 40 times ftand "end" ordered', True),
        ('"la" occurs at least 41 times ordered', False),
        ('"la" occurs at least 2 times at end', False),
    ],
)
def test_a_count_under_a_filter_does_not_try_every_set_of_occurrences(ask, selection, holds):
    assert ask(f"<p>{'la ' * 40}end</p>", f"/p contains text {selection}", "xqft")[0].text == str(holds).lower()


def test_each_module_has_its_own_options(ask, tmp_path):
    library = 'module namespace m = "m"; declare ft-option using wildcards; declare function m:f($n, $w) {'
    (tmp_path / "m.xqm").write_text(library + "$n contains text {$w} };", encoding="utf-8")
    prolog = 'import module namespace m = "m" at "m.xqm"; declare ft-option using stemming;'
    body = 'for $w in ("sail", "sail.*") return (m:f(/log, $w), /log contains text {$w || "s"})'
    assert ask(LOG, prolog + body, "xqft").serialize() == "false true true false"
