"""Colour a graph with as few colours as possible, so that no edge joins two of a colour. It has dead ends."""

from math import cos, pi, sin
from random import Random

from mcts_viz import StatesAndMoves

PALETTE = {"blue": "#0072b2", "orange": "#e69f00", "green": "#009e73", "pink": "#cc79a7", "yellow": "#f0e442"}
UNCOLOURED = "#ddd"

# The Grötzsch graph has a ring of five vertices, a twin of each with the same neighbours, and a hub for the twins.
RING = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)]
TO_TWINS = [(1, 5), (4, 5), (2, 6), (0, 6), (3, 7), (1, 7), (4, 8), (2, 8), (0, 9), (3, 9)]
TO_HUB = [(5, 10), (6, 10), (7, 10), (8, 10), (9, 10)]
EDGES = RING + TO_TWINS + TO_HUB
VERTICES = 11

State = tuple[str, ...]  # the colours of the first few vertices


def earlier_neighbours(vertex: int) -> list[int]:
    """Vertices are coloured in order, so only these can have a colour yet."""
    return [min(edge) for edge in EDGES if max(edge) == vertex]


def pentagon(radius: float) -> list[tuple[float, float]]:
    angles = [2 * pi * corner / 5 for corner in range(5)]
    return [(-radius * sin(angle), radius * cos(angle)) for angle in angles]


EARLIER_NEIGHBOURS = [earlier_neighbours(vertex) for vertex in range(VERTICES)]
PLACES = [*pentagon(1), *pentagon(0.5), (0, 0)]


class Colouring(StatesAndMoves[State, str]):
    name = "Graph colouring"
    objective_name = "colours"
    optimum = 4

    def start(self) -> State:
        return ()

    def moves(self, state: State) -> list[str]:
        vertex = len(state)
        if vertex == VERTICES:
            return []
        taken = {state[neighbour] for neighbour in EARLIER_NEIGHBOURS[vertex]}
        return [colour for colour in PALETTE if colour not in taken]

    def play(self, state: State, colour: str) -> State:
        return (*state, colour)

    def objective(self, state: State) -> int | None:
        if len(state) < VERTICES:
            return None  # a dead end: the next vertex has a neighbour of every colour
        return len(set(state))

    def allowed(self, state: State, colour: str) -> bool:
        """Unused colours are all alike, so it is enough to try the first."""
        if colour in state:
            return True
        unused = [other for other in PALETTE if other not in state]
        return colour == unused[0]

    def heuristic(self, state: State, random: Random) -> str:
        """Take a new colour only if no used one will do."""
        colours = [colour for colour in self.moves(state) if self.allowed(state, colour)]
        used = [colour for colour in colours if colour in state]
        if used:
            return random.choice(used)
        return random.choice(colours)

    def bound(self, state: State) -> int:
        """A colour that is in use stays in use."""
        return len(set(state))

    def picture(self, state: State) -> dict[str, object]:
        layout = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        return {"data": [draw_edges(), draw_vertices(state)], "layout": layout}


def draw_edges() -> dict[str, object]:
    xs: list[float | None] = []
    ys: list[float | None] = []
    for edge in EDGES:
        for vertex in edge:
            x, y = PLACES[vertex]
            xs.append(x)
            ys.append(y)
        # Plotly lifts the pen at None.
        xs.append(None)
        ys.append(None)
    return {"x": xs, "y": ys, "mode": "lines", "line": {"color": "#999"}}


def draw_vertices(state: State) -> dict[str, object]:
    fills = [UNCOLOURED] * VERTICES
    for vertex, colour in enumerate(state):
        fills[vertex] = PALETTE[colour]
    initials = [colour[0] for colour in state]
    return {
        "x": [x for x, _ in PLACES],
        "y": [y for _, y in PLACES],
        "mode": "markers+text",
        "marker": {"size": 20, "color": fills},
        "text": initials,
        "textfont": {"color": "#000"},
    }
