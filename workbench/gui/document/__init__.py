"""The document panel: a tree, readable text and XML source, each with the matches lit."""

from workbench.gui.document.panel import DocumentPanel

__all__ = ["DocumentPanel"]
