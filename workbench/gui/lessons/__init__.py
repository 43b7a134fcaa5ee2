"""The Lessons panel."""

from workbench.gui.lessons.panel import LessonsPanel

__all__ = ["LessonsPanel"]
