import pytest

import workbench


@pytest.fixture
def ask(tmp_path):
    """Evaluates a query on a document given as text."""

    def run(xml, query, language, **resources):
        path = tmp_path / f"document{len(list(tmp_path.iterdir()))}.xml"
        path.write_text(xml, encoding="utf-8")
        return workbench.evaluate(query, language=language, context=path, **resources)

    return run
