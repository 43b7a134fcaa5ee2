"""The conformance suites: every case passes, but for those listed with a reason in `known_failures/`.

A listed case that passes is a failure too, so that the lists stay true.
"""

import json
from pathlib import Path

import pytest
from lxml import etree

import workbench

KNOWN_FAILURES = Path(__file__).parent / "known_failures"


def known_failures(suite):
    path = KNOWN_FAILURES / f"{suite}.txt"
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return {line for line in lines if line and not line.startswith("#")}


def inputs_of(case, folder):
    inputs = {key: folder / case[key] for key in case.keys() & {"context", "stems"}}
    for key in case.keys() & {"variables", "thesauri", "stop_words"}:
        inputs[key] = {name: folder / file for name, file in case[key].items()}
    return inputs


def comparable_xml(text, ignore_space):
    """Canonical XML where the text is a well-formed fragment, and otherwise the text itself."""

    def tidy(value):
        return " ".join(value.split()) if ignore_space and value else value

    try:
        wrapper = etree.fromstring(f"<wrapper>{text}</wrapper>")
    except etree.XMLSyntaxError:
        return tidy(text)
    for node in wrapper.iter():
        node.text, node.tail = tidy(node.text), tidy(node.tail)
    return etree.tostring(wrapper, method="c14n2")


def identifiers(simple_match):
    """A StringExclude counts as negative."""
    included = simple_match.xpath("StringInclude/Position[1]/Identifier/text()")
    excluded = simple_match.xpath("StringExclude/Position[1]/Identifier/text()")
    return sorted([*map(int, included), *(-int(each) for each in excluded)])


def fits(results, kind, expected, ignore_space):
    match kind:
        case "text":
            return " ".join(hit.text for hit in results) == expected
        case "count":
            return len(results) == expected
        case "nodes":
            return sorted(f"{hit.document}#{hit.path}" for hit in results) == expected
        case "matches":
            full_match = etree.fromstring(results.explain().to_xml().encode())
            return sorted(map(identifiers, full_match.iter("SimpleMatch"))) == expected
        case "xml":
            return comparable_xml(results.serialize(), ignore_space) == comparable_xml(expected, ignore_space)
    return False


def passes(case, folder):
    outcomes = [outcome for accepted in case["accept"] for outcome in accepted.items()]
    try:
        results = workbench.evaluate(case["query"], case.get("language", "xqft"), **inputs_of(case, folder))
        return any(fits(results, kind, expected, case.get("ignore_space")) for kind, expected in outcomes)
    except workbench.QueryError as error:
        return ("error", error.code) in outcomes or ("error", "*") in outcomes
    except Exception as error:
        error.add_note(f"in the case {case['name']}")
        raise


@pytest.mark.filterwarnings("ignore:(Repaired|Not searched):UserWarning")
@pytest.mark.parametrize("suite", ["w3c-xquery", "w3c-xqft", "papers", "everyday"])
def test_suite(outside_data, suite):
    with (outside_data / suite / "cases.jsonl").open(encoding="utf-8") as lines:
        cases = [json.loads(line) for line in lines]
    failing = {case["name"] for case in cases if not passes(case, outside_data / suite)}
    assert cases
    assert failing == known_failures(suite) & {case["name"] for case in cases}
