"""Turns the search form's choices into a query, in TeXQuery or in the W3C's syntax. Both give the same hits."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from typing import Any, NamedTuple

from workbench.base.errors import Span
from workbench.fulltext.selection import TokenKind
from workbench.languages.keywords.parser import parse, pieces
from workbench.languages.keywords.syntax import AllOf, AnyOf, Search, Term, Without
from workbench.languages.plain_words import plain_words
from workbench.text.rules import WordRules
from workbench.text.words import word_spans

_NOWHERE = Span(0, 0)
_WORD_ROWS = ("keywords", "all_words", "any_words", "phrase", "no_words")
_LABEL_STOPS = ".:,"
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,15})?")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Nearness(Enum):
    ANYWHERE = "anywhere"
    WINDOW = "window"
    DISTANCE = "distance"
    SENTENCE = "sentence"
    PARAGRAPH = "paragraph"


class Comparison(Enum):
    IS = "is"
    IS_NOT = "is not"
    CONTAINS = "contains"
    AT_LEAST = "is at least"
    AT_MOST = "is at most"


class Field(NamedTuple):
    """An attribute or a child of the searched element, or of the nearest `owner` around it."""

    name: str
    is_attribute: bool = False
    owner: str = ""

    @property
    def path(self) -> str:
        return (f"ancestor::{self.owner}[1]/" if self.owner else "") + ("@" if self.is_attribute else "") + self.name


class Condition(NamedTuple):
    field: Field
    comparison: Comparison
    value: str


class Relative(NamedTuple):
    """The nearest element of a name around each match, or all of that name inside it."""

    name: str
    encloses: bool


@dataclass(frozen=True, kw_only=True)
class Form:
    """`keywords` is the search box. With no `search_in`, the hits are the smallest elements that hold the words."""

    keywords: str = ""
    all_words: str = ""
    any_words: str = ""
    phrase: str = ""
    no_words: str = ""
    search_in: str = ""
    returned: Relative | None = None
    nearness: Nearness = Nearness.ANYWHERE
    reach: int = 10  # words, for a window or a distance
    ordered: bool = False
    conditions: tuple[Condition, ...] = ()
    ignored: tuple[str, ...] = ()
    stems: bool = False
    language: str = ""  # of the stems
    synonyms: bool = False
    fuzzy: bool = False
    match_case: bool = False
    match_accents: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it asks for no more than its keywords do."""
        return self == Form(keywords=self.keywords, reach=self.reach)


class _Syntax(NamedTuple):
    contains: str
    both: str
    either: str
    negation: str
    window: str
    distance: str
    wildcards: str
    text_only: str
    stems: str
    language: str
    synonyms: str
    fuzzy: str
    match_case: str
    match_accents: str
    ignored_part: str


SYNTAXES = {
    "texquery": _Syntax(
        contains="ftcontains",
        both=" && ",
        either=" || ",
        negation="!",
        window="window at most {}",
        distance="word distance at most {}",
        wildcards="",
        text_only="without tags",
        stems="with stems",
        language="language {}",
        synonyms="with thesaurus default",
        fuzzy="with fuzzy",
        match_case="case sensitive",
        match_accents="diacritics sensitive",
        ignored_part=".//{}/descendant-or-self::*",  # TeXQuery ignores only what an element holds directly
    ),
    "xqft": _Syntax(
        contains="contains text",
        both=" ftand ",
        either=" ftor ",
        negation="ftnot ",
        window="window {} words",
        distance="distance at most {} words",
        wildcards="using wildcards",
        text_only="",
        stems="using stemming",
        language="using language {}",
        synonyms="using thesaurus default",
        fuzzy="using fuzzy",
        match_case="using case sensitive",
        match_accents="using diacritics sensitive",
        ignored_part=".//{}",
    ),
}


def write_query(form: Form, language: str, rules: WordRules) -> str:
    """The query in one of `SYNTAXES`, or "" if the form asks for nothing yet. Too many words raise a QueryError."""
    selection = _SelectionWriter(form, SYNTAXES[language], rules).write()
    if not selection and not form.search_in:
        return ""
    tests = [f". {SYNTAXES[language].contains} {selection}"] if selection else []
    if form.ignored:
        axis = "ancestor" if form.search_in else "ancestor-or-self"
        tests.append(f"not({' | '.join(f'{axis}::{name}' for name in form.ignored)})")
    tests += [_test(each) for each in form.conditions if each.value.strip()]
    found = f"//{form.search_in or '*'}" + "".join(f"[{test}]" for test in tests)
    step = _step_to(form.returned)
    if form.search_in:
        return found + step
    if language == "texquery" and len(tests) == 1:
        smallest = f"ftsearch {selection}"
        return f"({smallest}){step}" if step else smallest
    smallest = "$all except $all/ancestor::*"
    return f"let $all := {found} return " + (f"({smallest}){step}" if step else smallest)


def amended(form: Form, query: str, language: str, rules: WordRules) -> Form | None:
    """The form that writes a query, if that differs from its own in just one word or number."""
    if language not in SYNTAXES:
        return None
    written, wanted = (re.findall(r"\w+", each) for each in (write_query(form, language, rules), query))
    candidates = []
    for old, new in dict.fromkeys(pair for pair in zip(written, wanted, strict=False) if pair[0] != pair[1]):
        swap = partial(re.sub, rf"\b{old}\b", new)
        texts: dict[str, Any] = {name: swap(getattr(form, name)) for name in _WORD_ROWS}
        candidates.append(replace(form, **texts))
        if _NUMBER.fullmatch(new):
            candidates.append(replace(form, reach=int(new)))
    return next((each for each in candidates if write_query(each, language, rules) == query), None)


def values_query(form: Form, field: Field, rules: WordRules) -> str:
    """A query for a field's nodes in all that the form finds when that field may have any value."""
    others = tuple(each for each in form.conditions if each.field != field)
    return f"{write_query(replace(form, conditions=others, returned=None), 'xqft', rules)}/{field.path}"


def string_literal(text: str) -> str:
    return '"' + _NOT_IN_XML.sub("\ufffd", text).replace("&", "&amp;").replace('"', '""') + '"'


def normalized(text: str) -> str:
    """As XQuery's normalize-space gives it."""
    return " ".join(re.findall(r"[^ \t\r\n]+", text))


def value_key(field: Field, value: str) -> str:
    """What "is" compares. One speaker is "FAUST." here and "Faust" there, so case and stops do not count in a label."""
    return normalized(re.sub(f"[{_LABEL_STOPS}]", "", value)).lower() if _is_label(field, value) else normalized(value)


def _is_label(field: Field, value: str) -> bool:
    return not field.is_attribute and any(map(str.isalpha, value))


def _step_to(returned: Relative | None) -> str:
    if returned is None:
        return ""
    return f"/ancestor::{returned.name}[1]" if returned.encloses else f"//{returned.name}"


def _test(condition: Condition) -> str:
    value = normalized(condition.value)
    path, literal = condition.field.path, string_literal(value)
    equal = f"{path}[normalize-space() = {literal}]"
    if _is_label(condition.field, value):
        plain = f'lower-case(normalize-space(translate(., "{_LABEL_STOPS}", "")))'
        equal = f"{path}[{plain} = {string_literal(value_key(condition.field, value))}]"
    match condition.comparison:
        case Comparison.IS:
            return equal
        case Comparison.IS_NOT:
            return f"not({equal})"
        case Comparison.CONTAINS:
            return f"{path}[contains(lower-case(normalize-space()), {string_literal(value.lower())})]"
    sign = ">=" if condition.comparison is Comparison.AT_LEAST else "<="
    if _NUMBER.fullmatch(value):
        return f"{path}[number() {sign} {value}]"
    return f"{path}[normalize-space() {sign} {literal}]"


class _SelectionWriter:
    """Only a term's words are written, never its punctuation, so nothing a user types can act as syntax."""

    def __init__(self, form: Form, syntax: _Syntax, rules: WordRules) -> None:
        self._form = form
        self._syntax = syntax
        self._rules = rules

    def write(self) -> str:
        form, syntax = self._form, self._syntax
        demands = list(self._demands())
        if not demands:
            return ""
        switches = (
            (form.stems, syntax.stems),
            (form.stems and bool(form.language), syntax.language.format(string_literal(form.language))),
            (form.synonyms, syntax.synonyms),
            (form.fuzzy, syntax.fuzzy),
            (form.match_case, syntax.match_case),
            (form.match_accents, syntax.match_accents),
            (bool(syntax.text_only), syntax.text_only),
        )
        modifiers = [wording for chosen, wording in switches if chosen]
        text = self._conjunction(demands)
        if modifiers and (len(demands) > 1 or isinstance(demands[0], Without)):
            text = f"({text})"
        if form.ignored:
            modifiers.append(f"without content ({' | '.join(map(syntax.ignored_part.format, form.ignored))})")
        return " ".join([text, *modifiers])

    def _conjunction(self, demands: list[Search]) -> str:
        both = self._syntax.both
        wanted = [self._operand(each) for each in demands if not isinstance(each, Without)]
        if len(wanted) < 2 or not self._filters():
            return both.join(map(self._operand, demands))
        # An unwanted word rules out the whole element, not only the stretch that a filter looks at.
        unwanted = [self._operand(each) for each in demands if isinstance(each, Without)]
        near = f"({both.join(wanted)}) {' '.join(self._filters())}"
        return both.join([f"({near})", *unwanted]) if unwanted else near

    def _demands(self) -> Iterator[Search]:
        form = self._form
        if any(isinstance(each, Term) for each in pieces(form.keywords)):
            typed = parse(form.keywords)
            yield from typed.operands if isinstance(typed, AllOf) else [typed]
        yield from _terms(form.all_words)
        if word_spans(form.phrase, self._rules):
            yield Term(_NOWHERE, form.phrase)
        if choices := _terms(form.any_words):
            yield AnyOf(_NOWHERE, tuple(choices)) if len(choices) > 1 else choices[0]
        yield from (Without(_NOWHERE, each) for each in _terms(form.no_words))

    def _filters(self) -> list[str]:
        form = self._form
        nearness = {
            Nearness.WINDOW: self._syntax.window.format(form.reach),
            Nearness.DISTANCE: self._syntax.distance.format(form.reach),
            Nearness.SENTENCE: "same sentence",
            Nearness.PARAGRAPH: "same paragraph",
        }
        return list(filter(None, ["ordered" if form.ordered else "", nearness.get(form.nearness)]))

    def _operand(self, search: Search) -> str:
        match search:
            case Term():
                return self._term(search)
            case Without(operand=Without() as inner):
                return f"{self._syntax.negation}({self._operand(inner)})"
            case Without():
                return self._syntax.negation + self._operand(search.operand)
            case AllOf() | AnyOf():
                joint = self._syntax.both if isinstance(search, AllOf) else self._syntax.either
                return f"({joint.join(map(self._operand, search.operands))})"

    def _term(self, term: Term) -> str:
        tokens = plain_words(term.text + "~" * term.fuzzy, 0, _NOWHERE, self._rules).phrases[0].tokens
        # TeXQuery would also read a bare "." as punctuation between two words.
        literal = string_literal(" ".join(re.sub(r"\.(?!\*)", ".{1,1}", token.text) for token in tokens))
        options = [self._syntax.wildcards if any(token.kind is TokenKind.PATTERN for token in tokens) else ""]
        if fuzzy := next((token for token in tokens if token.kind is TokenKind.FUZZY), None):
            options.append(self._syntax.fuzzy + ("" if fuzzy.edits is None else f" {fuzzy.edits} errors"))
        return f"({' '.join(filter(None, [literal, *options]))})" if any(options) else literal


def _terms(text: str) -> list[Term]:
    """The words and quoted phrases of a row, in which OR, AND and NOT are words like any other."""
    found = (each if isinstance(each, Term) else Term(_NOWHERE, each[0]) for each in pieces(text))
    return [each for each in found if any(map(str.isalnum, each.text))]
