"""XML Fragments: a query is a piece of XML like the ones that it should find."""

from workbench.languages.fragments.example import like
from workbench.languages.fragments.language import Fragments

FRAGMENTS = Fragments()

__all__ = ["FRAGMENTS", "like"]
