"""The outline, the word list and the watcher."""

import threading
import time

from tests.small_collections import PLAYS, collection_of, write
from workbench.engine.outline import Outline
from workbench.engine.vocabulary import Vocabulary
from workbench.engine.watcher import Watcher
from workbench.store.corpus import Corpus
from workbench.store.reading import parse_xml


def corpus_of(*texts):
    return Corpus([parse_xml(text, f"{number}.xml") for number, text in enumerate(texts)])


def test_the_outline_counts_each_path(tmp_path):
    outline = collection_of(tmp_path, PLAYS).outline
    (play,) = outline.roots
    assert [(each.path, each.count) for each in play.children] == [("/PLAY/TITLE", 2), ("/PLAY/ACT", 2)]
    assert next(iter(outline.elements.items())) == ("LINE", 4)
    assert outline.attributes("ACT") == {"n": 1} and outline.attributes("LINE") == {}


def test_the_outline_joins_namespaces_and_counts_nested_names_once():
    outline = Outline(corpus_of('<d xmlns="urn:a"><d><d/></d></d>', '<t:d xmlns:t="urn:b" xml:id="x"><d/></t:d>'))
    assert outline.elements == {"d": 5}
    assert outline.attribute_values("d", "xml:id") == [("x", 1)]


def test_real_values():
    outline = Outline(corpus_of('<r who="#c"><sp who="#a"/><sp who="#b"/></r>', '<r><sp who="#b"/></r>'))
    assert outline.attribute_values("sp", "who") == [("#b", 2), ("#a", 1)]
    assert len(outline.attribute_values(None, "who")) == 3
    assert outline.attribute_values("sp", "who", limit=1) == [("#b", 2)]


def test_words_are_counted_in_the_text_only_and_shown_as_most_often_written():
    vocabulary = Vocabulary(corpus_of('<kopf k="kahl">König König konig Kahn</kopf>', "<a>KÖNIG Kahn zu Abend</a>"))
    assert list(vocabulary.words()) == [("König", 4), ("Kahn", 2), ("Abend", 1), ("zu", 1)]
    assert [word for word, _ in vocabulary.words(order="alphabet", limit=2)] == ["Abend", "Kahn"]
    assert list(vocabulary.words("KO")) == [("König", 4)]
    assert vocabulary.complete("k") == ["König", "Kahn"] and vocabulary.complete("x") == []


def test_an_empty_corpus_has_nothing():
    assert Outline(Corpus()).elements == {} and list(Vocabulary(Corpus()).words()) == []


def test_the_watcher_reports_an_edit(tmp_path):
    changed = threading.Event()
    watcher = Watcher(write(tmp_path, {"deep/a.xml": "<a/>"}), changed.set)
    watcher.start()
    deadline = time.monotonic() + 20
    while not changed.wait(0.4) and time.monotonic() < deadline:  # it takes a moment to begin watching
        write(tmp_path, {"deep/a.xml": "<b/>"})
    watcher.stop()
    assert changed.is_set()
