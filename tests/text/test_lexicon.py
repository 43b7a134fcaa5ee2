"""Languages, stemmers, stop lists and thesauri, as a query names them."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import Stemmer

import workbench
from workbench import QueryError
from workbench.text.folding import key
from workbench.text.languages import LANGUAGES
from workbench.text.lexicon import Lexicon
from workbench.text.rules import WordRules
from workbench.text.stop_words import bundled_stop_lists, read_stop_list
from workbench.text.words import split_words

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]
BOATS = """<thesaurus xmlns="http://www.w3.org/2007/xqftts/thesaurus">
<entry><term>Boat</term>
  <synonym><term>sailing
    boat</term><relationship>NT</relationship>
    <synonym><term>ketch</term><relationship>narrower term</relationship></synonym></synonym>
  <synonym><term>vehicle</term><relationship>BT</relationship></synonym>
  <synonym><term>barque légère</term><relationship>UF</relationship></synonym>
  <synonym><term>bote</term><relationship>sounds-like</relationship></synonym></entry>
<entry><term>vehicle</term><synonym><term>cart</term><relationship>NT</relationship></synonym></entry>
<entry><term>ketch</term><synonym><term>boat</term><relationship>NT</relationship></synonym></entry>
</thesaurus>"""


@pytest.fixture
def file(tmp_path):
    def file(text, encoding="utf-8", name="words.txt"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return file


def failure(call, *arguments):
    with pytest.raises(QueryError) as raised:
        call(*arguments)
    return raised.value


@pytest.mark.parametrize(
    ("name", "code"),
    [("de", "de"), ("en-US", "en"), ("pt_BR", "pt"), (" Romanian ", "ro"), ("ger", "de"), ("nb", "no"), ("zh", "zh"),
     ("Ancient Greek", "grc"), ("none", "fr"), (None, "fr")],
)  # fmt: skip
def test_a_language_goes_by_code_tag_or_name(name, code):
    assert Lexicon(language="French").language(name) == code


def test_a_malformed_language_and_an_unknown_one_are_different_errors():
    assert {failure(Lexicon().language, name).code for name in ("123", "", "en-", "en GB")} == {"XPTY0004"}
    error = failure(Lexicon().language, "x")
    assert error.code == "FTST0009"
    assert "German (de)" in error.message


def test_every_snowball_language_can_be_named():
    languages = {name for name in Stemmer.algorithms() if "porter" not in name}
    assert languages <= {name.lower() for name in LANGUAGES.values()}


@pytest.mark.parametrize(
    ("stemmer", "language", "words", "stems"),
    [
        ("snowball", None, ["usability", "users", "generously"], ["usabl", "user", "generous"]),
        ("porter", None, ["generously", "ponies", "1960s"], ["gener", "poni", "1960s"]),
        ("lancaster", "en", ["usability", "users", ""], ["us", "us", ""]),
        ("lancaster", "de", ["häuser"], ["haus"]),
        ("snowball", "fr", ["chanteraient"], ["chant"]),
        ("snowball", "zh", ["网", "dogs"], ["网", "dogs"]),
    ],
)
def test_stemmers(stemmer, language, words, stems):
    assert Lexicon(stemmer=stemmer).stemmer(language).stems(words) == stems


def test_equal_stemmers_are_one_key():
    assert len({Lexicon().stemmer(None), Lexicon().stemmer("English"), Lexicon().stemmer("de")}) == 2


def test_threads_can_share_a_stemmer():
    stemmer = Lexicon().stemmer(None)
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(stemmer.stems, [["running"] * 2000, ["ponies"] * 2000] * 4)
    assert list(map(set, found)) == [{"run"}, {"poni"}] * 4


def test_an_unknown_stemmer_lists_the_known_ones():
    assert "snowball, porter, lancaster" in failure(Lexicon(stemmer="lovins").stemmer, None).message


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_stem_dictionary(file, encoding):
    stems = file("# verbs\r\nêtre suis, été, était\r\n\r\ngo went gone\r\n", encoding)
    assert Lexicon(stems=stems).stemmer(None).stems(["été", "Went", "going"]) == ["être", "go", "going"]


def test_a_stem_dictionary_can_tell_words_apart_by_case(file):
    stemmer = Lexicon(stems=file("aid aids\nAIDS")).stemmer(None)
    assert stemmer.stems(["aids", "Aids", "AIDS"]) == ["aid", "aid", "AIDS"]


def test_an_edit_to_a_file_is_noticed(file):
    lexicon = Lexicon(stems=file("go went"))
    assert lexicon.stemmer(None).stems(["gone"]) == ["gone"]
    file("go went gone")
    assert lexicon.stemmer(None).stems(["gone"]) == ["go"]


@pytest.mark.parametrize(
    ("name", "language", "word"),
    [(None, None, "the"), (None, "de", "und"), ("French", "de", "les"), ("es-MX", None, "los")],
)
def test_bundled_stop_lists(name, language, word):
    assert word in Lexicon().stop_list(name, language)


@pytest.mark.parametrize("code", bundled_stop_lists())
def test_each_entry_of_a_bundled_stop_list_is_one_word(code):
    words = read_stop_list(bundled_stop_lists()[code])
    assert code in LANGUAGES
    assert len(words) > 50
    assert [word for word in words if list(map(key, split_words(word, WordRules()))) != [key(word)]] == []


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("text", ["déjà, là | adverbs\n# more\nété", "<list><w>déjà</w><w>là</w>\n<w>été</w></list>"])
def test_a_stop_list_from_a_file(file, text, encoding):
    assert Lexicon(stop_words={"mine": file(text, encoding)}).stop_list("Mine", None) == {"déjà", "là", "été"}


def test_the_default_stop_list(file):
    own = {"one": file("a", name="a.txt"), "two": file("b", name="b.txt")}
    assert Lexicon(stop_words=own).stop_list(None, None) == {"a", "b"}
    assert Lexicon(stop_words=own).stop_list("b.txt", None) == {"b"}
    assert Lexicon(stop_words=own | {"default": file("")}).stop_list(None, None) == set()


def test_a_missing_stop_list(tmp_path):
    lexicon = Lexicon(stop_words={"gone": tmp_path / "gone.txt"})
    unknown, unreadable = failure(lexicon.stop_list, "other", None), failure(lexicon.stop_list, "gone", None)
    unbundled = failure(Lexicon().stop_list, None, "zh")
    assert {unknown.code, unreadable.code, unbundled.code} == {"FTST0008"}
    assert "gone, Catalan" in unknown.message
    assert "gone.txt" in unreadable.message
    assert "for Chinese" in unbundled.message


@pytest.mark.parametrize(
    ("phrase", "relationship", "low", "high", "expected"),
    [
        ("boat", "NT", None, None, ["sailing boat", "ketch"]),
        ("BOAT", "Narrower Term", None, 1, ["sailing boat"]),
        ("boat", "NT", 2, None, ["ketch"]),
        ("boat", "NT", 0, 0, []),
        ("sailing-boat", "NT", 1, 1, ["ketch"]),
        ("boat", "sounds like", None, None, ["bote"]),
        ("boat", "synonyms", None, None, ["barque légère"]),
        ("boat", "RT", None, None, []),
        ("boat", None, None, None, ["sailing boat", "ketch", "vehicle", "barque légère", "bote"]),
        ("raft", None, None, None, []),
    ],
)
def test_relationships_and_levels(file, phrase, relationship, low, high, expected):
    assert Lexicon(thesauri={"boats": file(BOATS)}).related("boats", phrase, relationship, low, high) == expected


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_thesaurus_is_read_whatever_it_declares(file, encoding):
    path = file(f'\n<?xml version="1.0" encoding="UTF-16"?>{BOATS}', encoding)
    assert Lexicon(thesauri={"boats": path}).related(None, "boat", "UF", None, None) == ["barque légère"]


@pytest.mark.parametrize(
    ("phrase", "high", "expected"),
    [
        ("ship", None, ["boat", "sailing vessel"]),
        ("ship", 2, ["boat", "sailing vessel", "punt"]),
        ("sailing vessel", None, ["ship", "boat"]),
        ("gale", None, ["storm", "tempest"]),
        ("sea bird", None, ["gull", "tern"]),
        ("gull", None, []),
    ],
)
def test_a_plain_list_of_synonyms(file, phrase, high, expected):
    path = file("ship, boat, sailing vessel  # afloat\nboat;punt\nstorm gale tempest\n\nsea bird => gull, tern")
    assert Lexicon(thesauri={"mine": path}).related("mine", phrase, "USE" if high else None, None, high) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<thesaurus><entry>", "not well-formed"),
        ("<play/>", "not a thesaurus"),
        ("<thesaurus>\n<entry><synonym/></entry></thesaurus>", "line 2"),
        ("\0\1\2\3" * 20, "not a text file"),
    ],
)
def test_a_broken_thesaurus_is_named_with_the_cause(file, text, cause):
    error = failure(Lexicon(thesauri={"mine": file(text)}).related, "mine", "boat", None, None, None)
    assert error.code == "FTST0018"
    assert "words.txt" in error.message
    assert cause in error.message


def test_a_thesaurus_cannot_read_another_file(file):
    entity = f'<!DOCTYPE thesaurus [<!ENTITY other SYSTEM "{file("raft", name="other.txt").as_uri()}">]>'
    path = file(entity + BOATS.replace("bote", "&other;"))
    assert failure(Lexicon(thesauri={"mine": path}).related, "mine", "boat", None, None, None).code == "FTST0018"


def test_an_unknown_thesaurus_lists_the_known_ones(file):
    error = failure(Lexicon(thesauri={"boats": file(BOATS)}).related, "birds", "gull", None, None, None)
    assert error.code == "FTST0018"
    assert "boats, WordNet" in error.message


def test_a_query_uses_them_all(file):
    results = workbench.evaluate(
        '"we sailed one ketch" contains text "sail the boat" using stemming using stop words default '
        'using thesaurus at "boats" relationship "NT"',
        thesauri={"boats": file(BOATS, name="boats.xml")},
        stop_words={"default": file("the", name="stop.txt")},
        stems=file("sail sailed"),
    )
    assert results[0].text == "true"
