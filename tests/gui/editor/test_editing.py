"""Colours, errors, brackets and completion, as a query is typed."""

import pytest
from PySide6.QtGui import QTextCharFormat

from workbench.gui.editor.suggestions import suggest
from workbench.gui.theme import theme


@pytest.fixture
def editor(user):
    user.press("Ctrl+T")
    return user.query.tabs.editor


def underlined(editor):
    wave = QTextCharFormat.UnderlineStyle.WaveUnderline
    return [each.cursor.selectedText() for each in editor.extraSelections() if each.format.underlineStyle() == wave]


def washed(editor):
    """The text under each term's colour."""
    block = editor.document().firstBlock()
    units = block.text().encode("utf-16-le")
    return [
        (units[2 * each.start : 2 * (each.start + each.length)].decode("utf-16-le"), each.format.background().color())
        for each in block.layout().formats()
        if each.format.hasProperty(QTextCharFormat.Property.BackgroundBrush)
    ]


def test_terms_take_their_colours_also_beyond_the_basic_plane_and_in_the_dark(user, editor):
    user.type(editor, '//sp[. ftcontains "𝔊𝔬𝔱𝔱" && "Teufel"]')
    for mode in ("light", "dark"):
        theme().set_mode(mode)
        assert washed(editor) == [('"𝔊𝔬𝔱𝔱"', theme().term_wash(0)), ('"Teufel"', theme().term_wash(1))]


def test_an_error_is_underlined_at_its_place_without_running(user, editor):
    user.type(editor, '"𝔊𝔬𝔱𝔱", $nobody, //sp')
    user.wait_for(lambda: user.query.error.isVisible())
    assert underlined(editor) == ["$nobody"]
    assert user.query.error.text().startswith("Line 1, column 9")
    user.click(user.query.error)
    assert editor.cursor_offset == 8
    user.press("Ctrl+A")
    user.type(editor, "//sp")
    assert underlined(editor) == []
    assert not user.query.error.isVisible()


def test_an_error_at_the_very_end_is_seen_and_takes_the_old_hits_away(user, editor):
    user.type(editor, "//sp")
    user.press("Ctrl+Return")
    assert len(user.hits) == 6
    user.type(editor, "[ ")
    user.press("Ctrl+Return")
    assert underlined(editor) == ["["]
    assert user.hits is None


def test_a_bracket_shows_its_partner_but_not_one_in_a_string(user, editor):
    user.type(editor, '//sp[p = "]"]')
    assert sorted(each.cursor.selectionStart() for each in editor.extraSelections()) == [4, 12]


def test_names_complete_with_tab_and_enter_still_breaks_the_line(user, editor):
    user.type(editor, "  //spe")
    assert editor.completer.isVisible()
    user.press("Tab")
    user.type(editor, "/s")
    user.press("Return")
    assert editor.text == "  //speaker/s\n  "
    assert [number for number, _ in editor.line_numbers()] == [1, 2]
    assert not editor.completer.isVisible()


@pytest.mark.parametrize(
    ("before", "language", "first"),
    [
        ("//sp[@w", "xquery", "who"),
        ("//sp[. ftcon", "texquery", "ftcontains"),
        ('//sp[. ftcontains "der Teu', "texquery", "Teufel"),
        ("for $speech in //sp return $s", "xquery", "speech"),
        ("//p/ancestor::di", "xquery", "div"),
        ("Gott muh", "keywords", "Mühle"),
        ("<sp><spe", "fragments", "speaker"),
        ("<sp w", "fragments", "who"),
        ('"<sta', "xgcl", "stage"),
    ],
)
def test_what_is_suggested(plays, before, language, first):
    import workbench

    with workbench.open(plays) as collection:
        assert suggest(before, language, collection).words[0] == first
