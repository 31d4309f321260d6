"""Tic-tac-toe: the game being played out, beside the position at the root."""

from ... import rounding
from ...search.snapshot import Phase
from ...views.markup import render
from ...views.moment import Moment
from ...views.sketch import Sketch
from ...views.style import Figure, Json, Theme, axis, figure, link, margin, note
from ...views.text import words
from .model import TicTacToe, winning_line

_SECOND = 4.2  # where the second board begins


def picture(game: TicTacToe, sketch: Sketch) -> Figure:
    moment, partial, size, theme, *_ = sketch
    played = game.board_after(partial.values)
    order = {square: depth for depth, square in enumerate(partial.values)}
    cell = min(size.width / 8, size.height / 4.4)

    def colour(square: int) -> str:
        if square not in order:
            return theme.ink
        return theme.phase(Phase.SELECTION if order[square] < partial.decided else Phase.SIMULATION)

    marks = [
        f"<b>{mark}</b><sub>{order[square] + 1}</sub>" if square in order else mark.strip(".")
        for square, mark in enumerate(played)
    ]
    traces = [
        _squares(
            0,
            text=marks,
            textfont={"size": cell * 0.5, "color": list(map(colour, range(9)))},
            hoverinfo="none",
            meta=[link(order.get(square), square) for square in range(9)],
        ),
        _root_board(game, moment, cell, theme) | ({"customdata": [], "hoverinfo": "skip"} if sketch.is_locked else {}),
    ]
    shapes = [
        {"type": "line", "line": {"color": theme.line, "width": 2}, "layer": "below", **ends}
        for left in (0, _SECOND)
        for at in (0.5, 1.5)
        for ends in (
            {"x0": left + at, "x1": left + at, "y0": -0.5, "y1": 2.5},
            {"x0": left - 0.5, "x1": left + 2.5, "y0": at, "y1": at},
        )
    ]
    if line := winning_line(played):
        ends = {"x0": line[0] % 3, "y0": line[0] // 3, "x1": line[2] % 3, "y1": line[2] // 3}
        shapes.append(
            {"type": "line", **ends, "line": {"color": theme.best, "width": 7}, "opacity": 0.45, "layer": "below"}
        )

    advice = moment.recommended
    heading = f"★ play {game.value_label(0, advice.value or 0)}" if advice else f"{game.player(0)} to move"
    hint = " (click to set up)" if size.width >= 380 and not sketch.is_locked else ""
    notes = [
        note(1, -0.85, f"<b>{'This node' if partial.is_inspected else 'This iteration'}</b>", theme.ink),
        note(_SECOND + 1, -0.85, f"<b>{heading}</b>{hint}", theme.ink),
        *(note(left + index, 2.75, "abc"[index], theme.muted) for left in (0, _SECOND) for index in range(3)),
        *(note(left - 0.7, index, str(index + 1), theme.muted) for left in (0, _SECOND) for index in range(3)),
    ]
    return figure(
        traces,
        theme,
        shapes=shapes,
        annotations=notes,
        margin=margin(4, 4, 4, 4),
        xaxis=axis(theme, visible=False, range=[-1, _SECOND + 2.8]),
        yaxis=axis(theme, visible=False, range=[3, -1.15], scaleanchor="x"),
    )


def scene(game: TicTacToe, sketch: Sketch) -> str:
    """The board to play on, during a game against the search or for a lesson's question."""
    if not (sketch.partial.is_yours or sketch.is_alone):
        return ""
    moves = sketch.partial.values
    board = game.board_after(moves)
    line = winning_line(board) or ()
    return render(
        "board",
        __package__,
        game=game,
        board=board,
        moves=moves,
        line=line,
        offers=sketch.offers,
        is_over=line or "." not in board or not sketch.partial.is_yours,
    )


def _squares(left: float, **settings: object) -> Json:
    places = {"x": [left + square % 3 for square in range(9)], "y": [square // 3 for square in range(9)]}
    return {"type": "scatter", "mode": "text", **places, **settings}


def _root_board(game: TicTacToe, moment: Moment, cell: float, theme: Theme) -> Json:
    """Each free square with its move's visits and win rate."""
    moves = {move.value: move for move in moment.tree.children(moment.tree.node(0))} if moment.tree.size else {}
    text = [
        f"{rounding.percent(move.average or 0)}<br>{words.brief(move.visits)}×"
        if (move := moves.get(square)) and move.visits
        else mark.strip(".")
        for square, mark in enumerate(game.board)
    ]
    advised = moment.recommended.value if moment.recommended else None
    marker = {
        "symbol": "square",
        "size": cell * 0.88,
        "color": theme.best,
        "opacity": [0.3 * (square == advised) for square in range(9)],
    }
    return _squares(
        _SECOND,
        mode="markers+text",
        text=text,
        marker=marker,
        hoverinfo="text",
        textfont={"size": [12 if mark == "." else cell * 0.5 for mark in game.board]},
        hovertext=[f"Play {game.player(0)} here" if mark == "." else f"Take this {mark} back" for mark in game.board],
        customdata=[{"do": "square", "square": square} for square in range(9)],
    )
