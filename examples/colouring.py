"""Colour a graph with as few colours as possible, so that no edge joins two of a colour. It has dead ends."""

from cmath import exp, pi
from random import Random

PALETTE = {"blue": "#0072b2", "orange": "#e69f00", "green": "#009e73", "pink": "#cc79a7", "yellow": "#f0e442"}
# The Grötzsch graph: a ring 0 to 4, a twin 5 to 9 of each with the same neighbours, and a hub 10 for the twins.
EDGES = [(a, (a + 1) % 5) for a in range(5)] + [((a + step) % 5, a + 5) for a in range(5) for step in (1, 4)]
EDGES += [(twin, 10) for twin in range(5, 10)]
PLACES = [radius * 1j * exp(2j * pi * a / 5) for radius in (1, 0.5) for a in range(5)] + [0j]
NEIGHBOURS = [[a + b - vertex for a, b in EDGES if vertex in (a, b)] for vertex in range(len(PLACES))]
State = tuple[str, ...]  # the colours of the first few vertices


class Colouring:
    name = "Graph colouring"
    objective_name = "colours"
    optimum = 4

    def start(self) -> State:
        return ()

    def moves(self, state: State) -> list[str]:
        if len(state) == len(PLACES):
            return []
        taken = {state[other] for other in NEIGHBOURS[len(state)] if other < len(state)}
        return [colour for colour in PALETTE if colour not in taken]

    def play(self, state: State, colour: str) -> State:
        return (*state, colour)

    def objective(self, state: State) -> int | None:
        return len(set(state)) if len(state) == len(PLACES) else None

    def allowed(self, state: State, colour: str) -> bool:
        """Unused colours are all alike, so it is enough to try the first."""
        return colour in state or colour == next(unused for unused in PALETTE if unused not in state)

    def heuristic(self, state: State, random: Random) -> str:
        moves = [colour for colour in self.moves(state) if self.allowed(state, colour)]
        return random.choice([colour for colour in moves if colour in state] or moves)

    def bound(self, state: State) -> int:
        return len(set(state))

    def picture(self, state: State) -> dict[str, object]:
        ends = [place for a, b in EDGES for place in (PLACES[a], PLACES[b], None)]
        edges = {"x": [None if p is None else p.real for p in ends], "y": [None if p is None else p.imag for p in ends]}
        colours = [PALETTE[colour] for colour in state] + ["#ddd"] * (len(PLACES) - len(state))
        vertices = {"x": [p.real for p in PLACES], "y": [p.imag for p in PLACES], "mode": "markers+text"}
        look = {"marker": {"size": 20, "color": colours}, "text": [c[0] for c in state], "textfont": {"color": "#000"}}
        axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        return {"data": [edges | {"mode": "lines", "line": {"color": "#999"}}, vertices | look], "layout": axes}
