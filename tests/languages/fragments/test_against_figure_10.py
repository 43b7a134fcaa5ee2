"""The array evaluator against Check_satisfiability, written out as a recursion on one element at a time."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.languages.region_support import NAMES, WORDS, elements, environment_of, exercise, random_documents
from workbench.languages.fragments import FRAGMENTS, like

NUMBER_TESTS = {"gt": float.__gt__, "ge": float.__ge__, "lt": float.__lt__, "le": float.__le__}


def below(element, levels):
    return [each for child in element.children for each in below(child, levels - 1)] if levels else [element]


def is_number(words, test, number):
    return len(words) == 1 and words[0].isdigit() and NUMBER_TESTS[test](float(words[0]), float(number))


def proof(term, element, default_or, levels=0, outermost=False):
    """None if the element does not satisfy the unsigned term, or else the targets in all the proofs that it does."""
    match term:
        case ("words", words):
            texts = [f" {' '.join(each.words())} " for each in below(element, levels)]
            return set() if any(f" {' '.join(words)} " in text for text in texts) else None
        case ("relation", test, number):
            return set() if any(is_number(each.words(), test, number) for each in below(element, levels)) else None
        case ("attribute", name, "ge", number):
            return set() if is_number(element.attributes.get(name, []), "ge", number) else None
        case ("attribute", name, "=", word):
            return set() if element.attributes.get(name) == [word] else None
        case ("tag", name, target, attributes, content):
            candidates = below(element, levels) if levels else list(element.walk())[0 if outermost else 1 :]
            tests = [("-" if sign == "-" else "+", each) for sign, each in attributes]
            found = {
                each: inner
                for each in candidates
                if each.name == name and (inner := sequence(tests + content, each, default_or, default_or)) is not None
            }
            return set().union(*found.values(), found if target else ()) if found else None
        case ("depth", more, content):
            return sequence(content, element, default_or, default_or, levels + more, outermost)
    kind, content = term
    if kind == ".or" and not content:
        return None
    return sequence(content, element, kind == ".or" or (kind == "" and default_or), default_or, levels, outermost)


def sequence(content, element, one_is_enough, *rest):
    """Rule 10."""
    found = {"+": [], "-": [], "": []}
    for sign, term in content:
        found[sign].append(proof(term, element, *rest))
    unsigned = [each is not None for each in found[""]]
    if None in found["+"] or any(each is not None for each in found["-"]):
        return None
    if unsigned and not (any if one_is_enough else all)(unsigned):
        return None
    return set().union(*(each for each in found["+"] + found[""] if each))


def written(content):
    return " ".join(sign + written_term(term) for sign, term in content)


def written_term(term):
    match term:
        case ("words", words):
            return words[0] if len(words) == 1 else f'"{" ".join(words)}"'
        case ("relation", test, number):
            return f"<.{test}>{number}</.{test}>"
        case ("attribute", name, test, value):
            return f'{name}="{value}"' if test == "=" else f"{name} >= {value}"
        case ("tag", name, target, attributes, content):
            return f"<{'#' * target}{name} {written(attributes)}>{written(content)}</{name}>"
        case ("depth", levels, content):
            return f'<.depth value="{levels}">{written(content)}</.depth>'
    return f"<{term[0]}>{written(term[1])}</{term[0]}>"


signs = st.sampled_from(["", "", "", "", "+", "-"])
leaves = st.one_of(
    st.tuples(st.just("words"), st.lists(st.sampled_from(WORDS), min_size=1, max_size=1)),
    st.tuples(st.just("words"), st.lists(st.sampled_from(WORDS), min_size=1, max_size=2)),
    st.tuples(st.just("relation"), st.sampled_from(list(NUMBER_TESTS)), st.integers(1, 2)),
)
attribute_tests = st.one_of(
    st.tuples(st.just("attribute"), st.sampled_from("kn"), st.just("="), st.sampled_from(WORDS)),
    st.tuples(st.just("attribute"), st.sampled_from("kn"), st.just("ge"), st.integers(1, 2)),
)


@st.composite
def contents(draw, depth=3, may_target=True, least=0):
    found = []
    for _ in range(draw(st.integers(least, 2 if depth else 1))):
        sign = draw(signs)
        kind = draw(st.sampled_from(["tag", "tag", "tag", "leaf", "depth", ".or", ".and", ""])) if depth else "leaf"
        allowed = may_target and sign != "-"
        if kind == "leaf":
            found.append((sign, draw(leaves)))
            continue
        content = draw(contents(depth - 1, allowed))
        if kind == "tag":
            attributes = [(draw(signs), draw(attribute_tests))] if draw(st.integers(0, 4)) == 4 else []
            found.append(
                (sign, (kind, draw(st.sampled_from(NAMES)), allowed and draw(st.booleans()), attributes, content))
            )
        else:
            found.append((sign, (kind, draw(st.integers(1, 2)), content) if kind == "depth" else (kind, content)))
    return found


@settings(max_examples=120)
@given(random_documents, st.lists(contents(least=1), min_size=4, max_size=4), st.booleans())
def test_hits_are_those_of_the_definition(documents, queries, default_or):
    environment = environment_of(*map(str, documents), fragments_default_or=default_or)
    node_of = dict(zip((each for root in documents for each in root.walk()), elements(environment), strict=True))
    for query in queries:
        text, expected = written(query), set()
        for root in documents:
            targets = proof(("", query), root, default_or, outermost=True)
            if targets is not None:
                expected |= targets if "#" in text else {root}
        found = list(FRAGMENTS.run(text, environment).items)
        assert len(found) == len(expected), text
        assert set(found) == {node_of[each] for each in expected}, text


@settings(max_examples=80)
@given(random_documents, contents(least=1), st.booleans(), st.sampled_from(["bm25", "bm25", "tfidf", "qap"]))
def test_every_question_has_an_answer(documents, query, default_or, scoring):
    environment = environment_of(*map(str, documents), fragments_default_or=default_or, scoring=scoring)
    exercise(FRAGMENTS, written(query), environment)


@settings(max_examples=10)
@given(random_documents, st.booleans())
def test_an_element_is_like_itself(documents, default_or):
    environment = environment_of(*map(str, documents), fragments_default_or=default_or)
    for node in elements(environment):
        assert node in FRAGMENTS.run(like(node), environment).items
