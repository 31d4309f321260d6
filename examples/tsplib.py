"""The shortest round trip through the towns of a TSPLIB file with EUC_2D, CEIL_2D or ATT distances."""

import re
from math import ceil, dist, sqrt
from pathlib import Path
from random import Random

ROUNDING = {"EUC_2D": lambda d: int(d + 0.5), "CEIL_2D": ceil, "ATT": lambda d: ceil(d / sqrt(10))}
State = tuple[tuple[int, ...], tuple[int, ...], int]  # the route so far, the towns left, and the route's length


class Salesman:
    objective_name = "length"

    def __init__(self, path: str = str(Path(__file__).with_name("towns.tsp"))) -> None:
        head, _, body = Path(path).read_text("utf-8-sig").partition("NODE_COORD_SECTION")
        kind = re.search(r"EDGE_WEIGHT_TYPE\s*:\s*(\w+)", head)
        if not kind or kind[1] not in ROUNDING:
            raise ValueError(f"The EDGE_WEIGHT_TYPE must be one of {', '.join(ROUNDING)}.")
        rows = re.findall(r"^\s*(\d+)[ \t]+(\S+)[ \t]+(\S+)", body, re.MULTILINE)
        self.at = {int(town): (float(x), float(y)) for town, x, y in rows}
        self.road = {a: {b: ROUNDING[kind[1]](dist(self.at[a], self.at[b])) for b in self.at} for a in self.at}

    def start(self) -> State:
        return tuple(self.at)[:1], tuple(self.at)[1:], 0

    def moves(self, state: State) -> tuple[int, ...]:
        return state[1]

    def play(self, state: State, town: int) -> State:
        route, left, length = state
        place = left.index(town)
        return (*route, town), left[:place] + left[place + 1 :], length + self.road[route[-1]][town]

    def objective(self, state: State) -> int:
        return state[2] + self.road[state[0][-1]][state[0][0]]

    def heuristic(self, state: State, random: Random) -> int:
        nearest = sorted(state[1], key=self.road[state[0][-1]].__getitem__)[:2]
        return nearest[-1] if random.random() < 0.1 else nearest[0]  # now and then the second nearest

    def bound(self, state: State) -> int:
        """The length so far, and the shortest road into each town that is still to be entered."""
        route, left, length = state
        starts = (route[-1], *left)
        return length + sum(min((self.road[a][b] for a in starts if a != b), default=0) for b in (*left, route[0]))

    def merge_key(self, state: State) -> object:
        return state[0][-1], state[1]  # where it is, and what is left

    def so_far(self, state: State) -> int:
        return state[2]

    def picture(self, state: State) -> dict[str, object]:
        route = state[0] if state[1] else (*state[0], state[0][0])
        way, towns = ({"x": [self.at[t][0] for t in ts], "y": [self.at[t][1] for t in ts]} for ts in (route, self.at))
        names = {"mode": "markers+text", "text": list(self.at), "textposition": "top center", "cliponaxis": False}
        axes = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        return {"data": [way | {"mode": "lines"}, towns | names], "layout": axes}
