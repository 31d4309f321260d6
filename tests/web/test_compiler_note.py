"""A page that waits for the compiler says so."""

import threading

import pytest

from mcts_viz.web import work_queue
from mcts_viz.web.state import ServerState
from mcts_viz.web.study import running

FORM = {"instances": ["camping"], "variants": ["paper"], "budgets": "5", "seeds": "1"}
EMPTY = dict.fromkeys(("policies", "widths", "baselines", "current"))


@pytest.mark.parametrize("is_compiling", [True, False])
def test_a_study_that_is_held_up_names_the_compiler_only_if_that_is_why(monkeypatch, is_compiling):
    may_go_on, perform = threading.Event(), running.perform
    monkeypatch.setattr(running, "perform", lambda *arguments: may_go_on.wait() and perform(*arguments))
    monkeypatch.setattr(running, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(work_queue, "is_anything_awaited", lambda: is_compiling)
    study = running.PageStudy(ServerState(), FORM | EMPTY)
    try:
        answer = study.work(0)
    finally:
        may_go_on.set()
    assert answer["count"] == 0 and answer["note"].startswith("Compiling the search engine") == is_compiling
