"""What stands in place of an empty list of hits: the reason, and changes to the query that do find something."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from workbench.base.errors import WorkbenchError
from workbench.engine.explain import explain
from workbench.engine.explain.model import Diagnosis, Fix
from workbench.engine.results import Results
from workbench.gui.widgets import PlainLabel, column, counted, link_button, plain_tooltip, row
from workbench.gui.worker import Worker

LONGEST_CAPTION = 56


class NoResults(QScrollArea):
    query_suggested = Signal(str, str)
    span_selected = Signal(object)
    details_requested = Signal()

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker = worker
        self.reason = PlainLabel(wrap=True)
        self.hint = PlainLabel(tone="muted", wrap=True)
        self.buttons: list[QPushButton] = []
        self.details = link_button("Show each step", self.details_requested.emit)
        self._lines: list[QWidget] = []
        self._fixes = column(spacing=0)
        card = QFrame()
        card.setProperty("card", True)
        title = row(PlainLabel("No hits", "title"), None, self.details)
        card.setLayout(column(title, self.reason, self.hint, self._fixes, None, margin=12))
        self.setWidget(card)
        self.setWidgetResizable(True)
        self.setAccessibleName("No hits")

    def minimumSizeHint(self) -> QSize:
        return QSize(80, 60)

    def show_results(self, results: Results) -> None:
        self.reason.clear()
        self._show_fixes(results, [])
        self.hint.setText("Trying some changes to the query…")

        def show_diagnosis(diagnosis: Diagnosis) -> None:
            self.reason.setText(diagnosis.reason)
            self.span_selected.emit(diagnosis.step.span if diagnosis.step else None)
            self._worker.submit(
                self,
                lambda cancel, _: explain(results).fixes(cancel),
                partial(self._show_fixes, results),
                self._show_failure,
                activity="Trying changes",
            )

        self._worker.submit(
            self,
            lambda cancel, _: explain(results).diagnosis(cancel),
            show_diagnosis,
            self._show_failure,
            activity="Explaining",
        )

    def _show_fixes(self, results: Results, fixes: list[Fix]) -> None:
        for line in self._lines:
            line.hide()
            line.deleteLater()
        self._lines, self.buttons = [], []
        self.hint.setText("These changes do find something:" if fixes else "No small change to the query finds any.")
        for fix in fixes:
            caption = fix.change if len(fix.change) <= LONGEST_CAPTION else fix.change[: LONGEST_CAPTION - 1] + "…"
            button = link_button(caption, partial(self.query_suggested.emit, fix.query, results.language))
            button.setToolTip(plain_tooltip(f"{fix.change}\n{fix.query}"))
            line = QWidget()
            line.setLayout(row(button, PlainLabel(counted(fix.hits, "hit"), "muted"), None))
            self._fixes.addWidget(line, alignment=Qt.AlignmentFlag.AlignTop)
            self._lines.append(line)
            self.buttons.append(button)

    def _show_failure(self, error: WorkbenchError) -> None:
        self.hint.setText(str(error))
