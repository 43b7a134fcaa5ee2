"""The top of the document panel: its views, its buttons, where the reader is, and word of an edited file."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from workbench.engine.breadcrumbs import SEPARATOR
from workbench.gui.document.scene import Scene
from workbench.gui.widgets import ElidedLabel, PlainLabel, column, link_button, row, tool_button
from workbench.gui.widgets.view_tabs import ViewTabs


class Header(QWidget):
    refresh_requested = Signal()

    def __init__(self, previous: QAction, next: QAction, others: Sequence[QAction]) -> None:
        super().__init__()
        self.tabs = ViewTabs("View of the document", ("Tree", "Text", "Source"))
        self.place = ElidedLabel(tone="muted")
        self.place.setAccessibleName("Place in the document")
        self.counter = ElidedLabel(tone="muted")
        self.counter.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.buttons = {action: tool_button("more", action.iconText()) for action in (previous, next, *others)}
        for action, button in self.buttons.items():
            button.setDefaultAction(action)
        self.warning = PlainLabel(
            "This file has changed since it was searched, so its matches are not shown.", "warning", wrap=True
        )
        self.refresh_button = link_button("Refresh", self.refresh_requested.emit)
        self.banner = QWidget()
        self.banner.setLayout(row(self.warning, self.refresh_button, grow=self.warning))
        self.banner.hide()
        lower = row(self.place, self.counter, self.buttons[previous], self.buttons[next], grow=self.place, spacing=2)
        for layout in (lower, self.banner.layout()):
            assert layout is not None
            layout.setContentsMargins(8, 0, 0, 0)
        upper = row(self.tabs, None, *(self.buttons[action] for action in others), spacing=2)
        self.setLayout(column(upper, lower, self.banner, spacing=1))

    def show_scene(self, scene: Scene) -> None:
        document = scene.document
        self.place.setText(SEPARATOR.join((document.name, *scene.focus.crumbs)))
        count, number = len(document.matches.positions), document.match_number(scene.focus.position)
        if not count or not document.has_all_marks:
            self.counter.setText("")
        elif number is None:
            self.counter.setText(f"{count:,} {'match' if count == 1 else 'matches'}")
        else:
            self.counter.setText(f"{number:,} of {count:,}")
        self.banner.setVisible(document.is_stale)
