"""Tic-tac-toe: the game being played out, beside the position at the root."""

from ... import rounding
from ...search.snapshot import Phase
from ...views.final_move import RESULT_NAMES
from ...views.markup import render
from ...views.sketch import Sketch
from ...views.style import Figure, Json, Theme, axis, figure, link, margin, note
from ...views.text import words
from .minimax import exact_moves
from .model import TicTacToe, winning_line
from .rules_of_thumb import FREE

# The x of each board's first column. A square is 1 wide.
_PLAYED_LEFT, _ROOT_LEFT = 0, 4.2

_SQUARES = range(9)
_WIDTH_FOR_HINT = 380  # pixels
_SQUARE_FOR_EXACT = 36  # pixels; in less, a third line of text would be too small to read
_KEY_HEIGHT = 0.3  # in squares


def picture(game: TicTacToe, sketch: Sketch) -> Figure:
    theme = sketch.theme
    played = game.board_after(sketch.partial.values)
    key_height = _KEY_HEIGHT if sketch.shows_exact else 0
    square_pixels = min(sketch.size.width / 8, sketch.size.height / (4.4 + key_height))
    if square_pixels < _SQUARE_FOR_EXACT:
        sketch = sketch._replace(shows_exact=False)

    notes = [*_headings(game, sketch), *_coordinates(theme)]
    if sketch.shows_exact:
        notes.append(note(_ROOT_LEFT + 1, 3.1, "win rate, visits, <i>minimax</i>", theme.muted))
    shapes = [*_grid(_PLAYED_LEFT, theme), *_grid(_ROOT_LEFT, theme)]
    if line := winning_line(played):
        shapes.append(_stroke_through(line[0], line[-1], theme))
    return figure(
        [_played_board(played, sketch, square_pixels), _root_board(game, sketch, square_pixels)],
        theme,
        shapes=shapes,
        annotations=notes,
        margin=margin(4, 4, 4, 4),
        xaxis=axis(theme, visible=False, range=[-1, _ROOT_LEFT + 2.8]),
        yaxis=axis(theme, visible=False, range=[3 + key_height, -1.15], scaleanchor="x"),
    )


def scene(game: TicTacToe, sketch: Sketch) -> str:
    """The board to play on, during a game against the search or for a lesson's question."""
    if not (sketch.partial.is_yours or sketch.is_alone):
        return ""
    moves = sketch.partial.values
    board = game.board_after(moves)
    line = winning_line(board) or ()
    can_be_played = sketch.partial.is_yours and not line and FREE in board
    return render(
        "board",
        __package__,
        game=game,
        board=board,
        moves=moves,
        line=line,
        offers=sketch.offers,
        is_over=not can_be_played,
    )


def _played_board(played: str, sketch: Sketch, square_pixels: float) -> Json:
    """The moves since the root are numbered, and have the colour of the phase that made them."""
    partial, theme = sketch.partial, sketch.theme
    depth_of = {square: depth for depth, square in enumerate(partial.values)}
    texts = []
    colours = []
    for square, mark in enumerate(played):
        if square in depth_of:
            depth = depth_of[square]
            phase = Phase.SELECTION if depth < partial.decided else Phase.SIMULATION
            texts.append(f"<b>{mark}</b><sub>{depth + 1}</sub>")
            colours.append(theme.phase(phase))
        else:
            texts.append("" if mark == FREE else mark)
            colours.append(theme.ink)
    return _squares(
        _PLAYED_LEFT,
        mode="text",
        text=texts,
        textfont={"size": square_pixels * 0.5, "color": colours},
        hoverinfo="none",
        meta=[link(depth_of.get(square), square) for square in _SQUARES],
    )


def _root_board(game: TicTacToe, sketch: Sketch, square_pixels: float) -> Json:
    """Each free square with its move's visits, win rate and exact result. The recommended one is tinted."""
    tree = sketch.moment.tree
    texts = ["" if mark == FREE else mark for mark in game.board]
    moves = tree.children(tree.node(0)) if tree.size else []
    for move in moves:
        if move.visits:
            texts[move.value or 0] = f"{rounding.percent(move.average or 0)}<br>{words.brief(move.visits)}×"
    if sketch.shows_exact:
        for square, exact in exact_moves(game).items():
            estimate = texts[square] or " <br> "  # blank lines keep the results of a row level
            texts[square] = f"{estimate}<br><i>{RESULT_NAMES[exact.result]}</i>"
    # A square must be wide enough for "100 %", and high enough for its lines.
    font_size = min(12, square_pixels / (4.2 if sketch.shows_exact else 3.2))

    opacities = [0.0] * len(_SQUARES)
    if advice := sketch.moment.recommended:
        opacities[advice.value or 0] = 0.3

    board = _squares(
        _ROOT_LEFT,
        mode="markers+text",
        text=texts,
        marker={"symbol": "square", "size": square_pixels * 0.88, "color": sketch.theme.best, "opacity": opacities},
        hoverinfo="text",
        textfont={"size": [font_size if mark == FREE else square_pixels * 0.5 for mark in game.board]},
        hovertext=[f"Play {game.player(0)} here" if mark == FREE else f"Take this {mark} back" for mark in game.board],
        customdata=[{"do": "square", "square": square} for square in _SQUARES],
    )
    if sketch.is_locked:
        board |= {"customdata": [], "hoverinfo": "skip"}
    return board


def _squares(left: float, **settings: object) -> Json:
    return {
        "type": "scatter",
        "x": [left + square % 3 for square in _SQUARES],
        "y": [square // 3 for square in _SQUARES],
        **settings,
    }


def _grid(left: float, theme: Theme) -> list[Json]:
    look = {"type": "line", "line": {"color": theme.line, "width": 2}, "layer": "below"}
    lines = []
    for border in (0.5, 1.5):
        lines.append(look | {"x0": left + border, "x1": left + border, "y0": -0.5, "y1": 2.5})
        lines.append(look | {"x0": left - 0.5, "x1": left + 2.5, "y0": border, "y1": border})
    return lines


def _stroke_through(first_square: int, last_square: int, theme: Theme) -> Json:
    return {
        "type": "line",
        "x0": first_square % 3,
        "y0": first_square // 3,
        "x1": last_square % 3,
        "y1": last_square // 3,
        "line": {"color": theme.best, "width": 7},
        "opacity": 0.45,
        "layer": "below",
    }


def _headings(game: TicTacToe, sketch: Sketch) -> list[Json]:
    above_played = "<b>This node</b>" if sketch.partial.is_inspected else "<b>This iteration</b>"
    if advice := sketch.moment.recommended:
        above_root = f"<b>★ play {game.value_label(0, advice.value or 0)}</b>"
    else:
        above_root = f"<b>{game.player(0)} to move</b>"
    if sketch.size.width >= _WIDTH_FOR_HINT and not sketch.is_locked:
        above_root += " (click to set up)"
    return [
        note(_PLAYED_LEFT + 1, -0.85, above_played, sketch.theme.ink),
        note(_ROOT_LEFT + 1, -0.85, above_root, sketch.theme.ink),
    ]


def _coordinates(theme: Theme) -> list[Json]:
    """Letters below the columns of both boards, and digits beside their rows."""
    letters = []
    digits = []
    for left in (_PLAYED_LEFT, _ROOT_LEFT):
        letters += [note(left + column, 2.75, letter, theme.muted) for column, letter in enumerate("abc")]
        digits += [note(left - 0.7, row, digit, theme.muted) for row, digit in enumerate("123")]
    return letters + digits
