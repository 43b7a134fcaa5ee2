"""The manual's examples run on the sample collection, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

import workbench
from workbench.base.resources import RESOURCES

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLE = RESOURCES / "sample"


def blocks(info):
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for block in re.finditer(rf"^ *```{info}\n(.*?)^ *```", text, re.DOTALL | re.MULTILINE):
            yield pytest.param(*block.groups(), id=f"{page.name}:{text.count(chr(10), 0, block.start()) + 1}")


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WORKBENCH_HOME", str(tmp_path_factory.mktemp("home")))
        with workbench.open(SAMPLE) as collection:
            yield collection


@pytest.mark.parametrize(("language", "hits", "query"), list(blocks(r"(\w+) hits=(\d+)")))
def test_a_query_gives_the_stated_number_of_hits(sample, language, hits, query):
    assert len(sample.search(query, language=language)) == int(hits)


@pytest.mark.parametrize("code", list(blocks("python")))
def test_a_python_example_runs(code, monkeypatch):
    monkeypatch.chdir(SAMPLE)
    exec(code, {"workbench": workbench})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
