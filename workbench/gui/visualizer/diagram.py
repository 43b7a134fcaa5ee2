"""The FullMatch as the paper draws it: a tree of SimpleMatches, StringIncludes and StringExcludes, and positions."""

from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath

from workbench.engine.explain.model import CONTEXT_NAMES, SIMPLE_MATCH, Atom, Fate, Page, Row, Step
from workbench.gui.theme import theme
from workbench.gui.visualizer.marks import FATE_SIGNS, Pick, atom_box, atom_tooltip, fate_color, row_tooltip
from workbench.gui.visualizer.sketch import Sketch, Spot, Type, faded

ROOT_TOP, MATCH_TOP, KIND_TOP, CARD_TOP = 5, 38, 69, 91
BOX_HEIGHT, KIND_HEIGHT, FACT_HEIGHT, NOTE_HEIGHT = 20, 15, 12, 14
ATOM_GAP, MATCH_GAP, MARGIN = 4, 14, 8
WIDEST_CARD, WIDEST_NOTE, WIDEST_TEXT = 190, 300, 230
ROOT_REACH = 600  # the root of a wide tree stays in the first screenful
DETAILED_HEIGHT = 190

TITLE, WORD, SMALL, NOTE = Type(12, bold=True), Type(12), Type(10), Type(11)


class _Column(NamedTuple):
    row: Row
    index: int
    left: float
    width: float
    cards: list[float]  # their widths


def draw_full_match(step: Step, page: Page, selected: int | None, detailed: bool) -> Sketch:
    """A `detailed` position shows all its six facts, and not only its token and identifier."""
    return _Diagram(step, page, selected, detailed).sketch


class _Diagram:
    def __init__(self, step: Step, page: Page, selected: int | None, detailed: bool) -> None:
        self.colors = theme().colors
        self.step, self.page, self.detailed = step, page, detailed
        self.several_nodes = len({row.place for row in page.rows}) > 1
        self.card_height = BOX_HEIGHT + (3 * FACT_HEIGHT + 3 if detailed and step.unit == SIMPLE_MATCH else 0)
        columns = self._columns()
        width = max(columns[-1].left + columns[-1].width + MARGIN if columns else 0, 260)
        notes = 1 + self.several_nodes
        height = CARD_TOP + self.card_height + notes * NOTE_HEIGHT + 9
        self.sketch = Sketch(width, height, "; ".join(f"{row}: {row.verdict}" for row in page.rows[:10]))
        if columns:
            shift = (width - columns[-1].left - columns[-1].width - MARGIN) / 2
            columns = [column._replace(left=column.left + shift) for column in columns]
        if selected is not None:
            chosen = columns[selected]
            self.sketch.focus = QRectF(chosen.left - 5, MATCH_TOP - 4, chosen.width + 10, height - MATCH_TOP + 1)
            self.sketch.box(self.sketch.focus, faded(self.colors.selection, 0.7), radius=7)
        self._root(columns)
        for column in columns:
            self._match(column)

    def _columns(self) -> list[_Column]:
        columns, left = [], float(MARGIN)
        for index, row in enumerate(self.page.rows):
            cards = [self._card_width(atom) for atom in row.atoms] + [56.0] * bool(row.more)
            widths = (
                sum(cards) + ATOM_GAP * (len(cards) - 1),
                min(NOTE.width(self._note(row)), WIDEST_NOTE),
                min(WORD.width(row.text) + 14, WIDEST_TEXT),
                TITLE.width(self._title(row, index)) + 18,
            )
            columns.append(_Column(row, index, left, max(widths), cards))
            left += max(widths) + MATCH_GAP
        return columns

    def _card_width(self, atom: Atom) -> float:
        facts = [SMALL.width(fact) for fact in _facts(atom)] if self.detailed else []
        word = TITLE.width(atom.text) + WORD.width(f" {atom.identifiers}")
        return min(max(SMALL.width(f"+ {atom.kind}"), word, *facts) + 10, WIDEST_CARD)

    def _title(self, row: Row, index: int) -> str:
        unit = self.step.unit[:1].upper() + self.step.unit[1:]
        sign = "" if row.extent else f"{FATE_SIGNS[row.fate]} "
        return f"{sign}{unit} {self.page.first + index + 1:,}"

    def _note(self, row: Row) -> str:
        return row.extent.label if row.extent else row.verdict if row.reason else ""

    def _root(self, columns: list[_Column]) -> None:
        sketch, ink = self.sketch, self.colors.faint
        title = "FullMatch" if self.step.unit == SIMPLE_MATCH else self.step.label
        width = min(TITLE.width(title) + 24, 250)
        middle = sketch.width / 2 if sketch.width < 2 * ROOT_REACH else ROOT_REACH / 2
        box = QRectF(middle - width / 2, ROOT_TOP, width, BOX_HEIGHT)
        bus = (box.bottom() + MATCH_TOP) / 2 - 1
        # A dropped SimpleMatch is shown, but is no longer a child of the FullMatch.
        for column in columns:
            if column.row.fate is not Fate.DROPPED:
                x = column.left + column.width / 2
                sketch.line((middle, box.bottom()), (middle, bus), (x, bus), (x, MATCH_TOP), ink=ink, width=1.2)
        sketch.box(box, self.colors.button, radius=BOX_HEIGHT / 2)
        sketch.text(box.adjusted(8, 0, -8, 0), title, "white", TITLE)
        if not columns:
            empty = f"No {self.step.unit} here" if self.page.last else f"No {self.step.unit} found yet"
            sketch.text(QRectF(0, MATCH_TOP, sketch.width, BOX_HEIGHT), empty, self.colors.muted, WORD)

    def _match(self, column: _Column) -> None:
        sketch, colors, row = self.sketch, self.colors, column.row
        middle, dropped = column.left + column.width / 2, row.fate is Fate.DROPPED
        title = self._title(row, column.index)
        box = QRectF(middle - TITLE.width(title) / 2 - 8, MATCH_TOP, TITLE.width(title) + 16, BOX_HEIGHT)
        whole = QRectF(column.left, MATCH_TOP, column.width, sketch.height - MATCH_TOP)
        sketch.spots.append(Spot(whole, row_tooltip(row), Pick(column.index)))
        left = middle - (sum(column.cards) + ATOM_GAP * (len(column.cards) - 1)) / 2
        for atom, width in zip((*row.atoms, None), column.cards, strict=False):
            self._branch(middle, left + width / 2, KIND_TOP, dropped)
            if atom:
                self._atom(atom, QRectF(left, CARD_TOP, width, self.card_height), column)
            else:
                sketch.text(QRectF(left, KIND_TOP, width, KIND_HEIGHT), f"{row.more:,} more", colors.muted, SMALL)
            left += width + ATOM_GAP
        if row.extent:
            self._extent(column)
        elif not row.atoms:
            sketch.text(QRectF(column.left, KIND_TOP, column.width, KIND_HEIGHT), "empty", colors.muted, NOTE)
        ink = colors.muted if row.extent else fate_color(row.fate)
        sketch.box(box, colors.base, ink, radius=BOX_HEIGHT / 2, dashed=dropped)
        sketch.text(box, title, colors.text if row.extent else ink, TITLE)
        note = QRectF(column.left, CARD_TOP + self.card_height + 3, column.width, NOTE_HEIGHT)
        sketch.text(note, self._note(row), colors.muted if row.fate is Fate.HOLDS else colors.error, NOTE)
        if self.several_nodes:
            sketch.text(note.translated(0, NOTE_HEIGHT), _short(row.place), colors.muted, SMALL)

    def _branch(self, start: float, end: float, bottom: float, dropped: bool) -> None:
        top = MATCH_TOP + BOX_HEIGHT
        path = QPainterPath()
        path.moveTo(start, top)
        path.cubicTo(start, (top + bottom) / 2 + 2, end, (top + bottom) / 2 - 2, end, bottom)
        self.sketch.path(path, self.colors.faint, dashed=dropped)

    def _atom(self, atom: Atom, card: QRectF, column: _Column) -> None:
        sketch, colors, dropped = self.sketch, self.colors, column.row.fate is Fate.DROPPED
        kind = QRectF(card.left(), KIND_TOP, card.width(), KIND_HEIGHT)
        ink = colors.muted if dropped else theme().term_color(atom.term)
        sketch.text(kind, f"{'−' if atom.excluded else '+'} {atom.kind}", ink, SMALL)
        sketch.line((card.center().x(), kind.bottom()), (card.center().x(), card.top()), ink=colors.faint)
        atom_box(sketch, card, atom, dropped)
        word_type, number = Type(12, True, atom.excluded), f" {atom.identifiers}"
        word = min(word_type.width(atom.text), card.width() - 8 - WORD.width(number))
        line = QRectF(card.center().x() - (word + WORD.width(number)) / 2, card.top(), word, BOX_HEIGHT)
        sketch.text(line, atom.text, colors.muted if dropped else colors.text, word_type)
        sketch.text(QRectF(line.right(), line.top(), WORD.width(number), BOX_HEIGHT), number, colors.text, WORD)
        for index, fact in enumerate(_facts(atom) if self.detailed else ()):
            area = QRectF(card.left() + 4, line.bottom() + index * FACT_HEIGHT - 1, card.width() - 8, FACT_HEIGHT)
            sketch.text(area, fact, faded(colors.text, 0.6 if dropped else 0.85), SMALL)
        sketch.spots.append(Spot(kind.united(card), atom_tooltip(atom), Pick(column.index, atom)))

    def _extent(self, column: _Column) -> None:
        middle, term = column.left + column.width / 2, self.step.term
        self._branch(middle, middle, CARD_TOP, False)
        card = QRectF(column.left, CARD_TOP, column.width, self.card_height)
        self.sketch.box(card, self.colors.hover if term is None else theme().term_wash(term), self.colors.faint)
        self.sketch.text(card.adjusted(5, 0, -5, 0), column.row.text, self.colors.text, WORD)


def _facts(atom: Atom) -> list[str]:
    first = atom.positions[0]
    where = f"sentence {first.sentence}, para {first.paragraph}"
    return [f"in {first.node.rpartition('/')[2]}", where, CONTEXT_NAMES[first.context]]


def _short(place: str) -> str:
    document, _, path = place.rpartition(" /")
    return f"{document.rpartition('/')[2]} {path.rpartition('/')[2]}".strip()
