"""The lessons' notebook, whose positions the tests name by their identifiers, and a text too large to list."""

import pytest

import workbench
from workbench.engine.lessons import BUNDLED_LESSONS


@pytest.fixture
def bees():
    with workbench.open(BUNDLED_LESSONS / "documents" / "bees.xml") as collection:
        yield collection


@pytest.fixture
def drone(tmp_path):
    """Each of a, b, c and d 400 times and far apart, and then once close together."""
    filler = " x" * 5
    text = f"a{filler} b{filler} c{filler} d{filler} " * 400
    (tmp_path / "drone.xml").write_text(f"<hum>{text} d x c b a</hum>", encoding="utf-8")
    with workbench.open(tmp_path / "drone.xml") as collection:
        yield collection
