"""Searches, snapshots and results as tables and pictures."""

from ..search.result import Result
from ..search.search import Search
from ..search.snapshot import Snapshot
from ..views import narrate, solution_figure, tree_figure
from ..views.markup import render
from ..views.text.choices import added_up

_MOST_ROWS = 12


def teach_to_display() -> None:
    """Done from here, because the search knows nothing of the views."""
    for shown, method in ((Search, _search), (Result, _result), (Snapshot, _snapshot)):
        setattr(shown, "_repr_html_", method)  # noqa: B010
    setattr(Search, "_ipython_display_", _search_with_pictures)  # noqa: B010


def _result(result: Result) -> str:
    return render("result", __package__, result=result, most=_MOST_ROWS, heading="", story="")


def _search(search: Search) -> str:
    heading = f"{search.problem.name}: {search.problem.size_label()}"
    return render("result", __package__, result=search.result, most=_MOST_ROWS, heading=heading, story=narrate(search))


def _snapshot(snapshot: Snapshot) -> str:
    return render("snapshot", __package__, snapshot=snapshot, most=_MOST_ROWS, added_up=added_up)


def _search_with_pictures(search: Search) -> None:
    from IPython.display import display

    display({"text/html": _search(search), "text/plain": repr(search)}, raw=True)
    if search.iteration:
        display(tree_figure(search, width=760, height=400), solution_figure(search, width=760, height=240))
