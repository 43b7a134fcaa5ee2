"""The FullMatch visualizer: a query's operators, what each made of its SimpleMatches, and why."""

from workbench.gui.visualizer.no_results import NoResults
from workbench.gui.visualizer.panel import VisualizerPanel

__all__ = ["NoResults", "VisualizerPanel"]
