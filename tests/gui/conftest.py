"""Whole windows to test, and a small folder of plays to open in them."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication

from tests.gui.user import User
from workbench.gui.theme import theme

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader/><text><body><div>\n{}\n</div></body></text></TEI>'
PLAYS = {
    "die-wette.xml": [
        ("Marthe", "Gott behüte uns vor dem Teufel."),
        ("Veit", "Der Teufel soll mich holen, so wahr mir Gott helfe."),
        ("Marthe", "Gott gibt den Regen, den Wind, die Sonne, das Korn und das Brot, und was gibt der Teufel?"),
        ("Veit", "Schön ist das nicht. <stage>Ein Hahn kräht.</stage> Aber wahr."),
    ],
    "acts/der-brunnen.xml": [
        ("MARTHE.", "Weder Gott noch Teufel schöpft mir das Wasser."),
        ("Der Müller", "Die Mühle steht, das Wasser steht, und Gott schweigt."),
    ],
}


@pytest.fixture
def plays(tmp_path):
    folder = tmp_path / "plays"
    (folder / "acts").mkdir(parents=True)
    for name, speeches in PLAYS.items():
        lines = (f'<sp who="#{who[:3].lower()}"><speaker>{who}</speaker> <p>{text}</p></sp>' for who, text in speeches)
        (folder / name).write_text(TEI.format("\n".join(lines)), encoding="utf-8")
    return folder


@pytest.fixture
def start_window(qapp):
    """Starts a window, and gives its User once all is loaded."""
    from workbench.gui.window.main_window import MainWindow

    windows = []
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)

    def start(folder=None):
        windows.append(MainWindow(folder))
        windows[-1].showNormal()
        windows[-1].resize(1280, 720)
        user = User(windows[-1])
        user.activate()
        user.wait()
        return user

    yield start
    for window in windows:
        window.close()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme().set_mode("system")
    theme().set_scale(1.0)


@pytest.fixture
def user(start_window, plays):
    return start_window(plays)
