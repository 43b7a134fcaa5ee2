"""The worker: where jobs run, which answers arrive, and what may overtake what."""

import sys
import threading
import time

import pytest

from workbench.base.errors import CancelledError, WorkbenchError
from workbench.base.progress import Progress
from workbench.gui.worker import Lane, Worker


@pytest.fixture
def worker(qapp):
    worker = Worker()
    yield worker
    worker.close()


def endless(cancel, progress):
    while True:
        cancel.check()
        progress(Progress("Counting", 1, 2))
        time.sleep(0.001)


def test_work_runs_elsewhere_and_its_answer_arrives_here(qtbot, worker):
    seen = []
    worker.submit(None, lambda *_: threading.get_ident(), lambda there: seen.extend([there, threading.get_ident()]))
    qtbot.waitUntil(lambda: worker.idle)
    assert seen[0] != seen[1] == threading.get_ident()


def test_a_newer_job_silences_the_older_even_if_it_has_finished(qtbot, worker):
    answers, finished = [], threading.Event()
    worker.submit("search", endless, answers.append, answers.append)
    worker.submit("search", lambda *_: finished.set(), answers.append)
    assert finished.wait(10)
    worker.submit("search", lambda *_: "new", answers.append)
    qtbot.waitUntil(lambda: worker.idle)
    assert answers == ["new"]


@pytest.mark.parametrize(("long", "short"), [(Lane.QUERY, Lane.QUICK), (Lane.BACKGROUND, Lane.QUERY)])
def test_short_work_overtakes_long_work_and_stop_ends_that(qtbot, worker, long, short):
    answers, shown = [], []
    worker.status.connect(shown.append)
    worker.submit("long", endless, answers.append, answers.append, lane=long)
    qtbot.waitUntil(lambda: shown[-1] == Progress("Counting", 1, 2))
    worker.submit("short", lambda *_: "rows", answers.append, lane=short)
    qtbot.waitUntil(lambda: answers == ["rows"])
    worker.stop()
    assert isinstance(answers[1], CancelledError)
    assert shown[-1] is None
    qtbot.waitUntil(lambda: worker.idle)
    assert len(answers) == 2


def test_a_fault_reaches_the_exception_hook_and_the_worker_goes_on(qtbot, worker, monkeypatch):
    answers, faults = [], []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: faults.append(kind))
    worker.submit(None, lambda *_: 1 / 0, answers.append, answers.append)
    worker.submit(None, lambda *_: "fine", answers.append)
    qtbot.waitUntil(lambda: worker.idle)
    assert faults == [ZeroDivisionError]
    assert isinstance(answers[0], WorkbenchError)
    assert answers[1] == "fine"
