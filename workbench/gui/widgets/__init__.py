"""Small widgets that the panels share."""

from workbench.gui.widgets.controls import action_button, link_button, make_action, primary_button, tool_button
from workbench.gui.widgets.empty_state import EmptyState
from workbench.gui.widgets.labels import ElidedLabel, PlainLabel, counted, plain_caption, plain_tooltip
from workbench.gui.widgets.layouts import FlowLayout, column, row

__all__ = [
    "ElidedLabel",
    "EmptyState",
    "FlowLayout",
    "PlainLabel",
    "action_button",
    "column",
    "counted",
    "link_button",
    "make_action",
    "plain_caption",
    "plain_tooltip",
    "primary_button",
    "row",
    "tool_button",
]
