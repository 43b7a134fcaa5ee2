"""The results panel: a ranked list, a concordance, counts and a chart."""

from workbench.gui.results.panel import ResultsPanel

__all__ = ["ResultsPanel"]
