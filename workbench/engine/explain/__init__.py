"""Explaining a query: its operator tree, FullMatches, near misses, expansions and scores, as plain data."""

from workbench.engine.explain.explanation import Explanation, explain, in_order

__all__ = ["Explanation", "explain", "in_order"]
