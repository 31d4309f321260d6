"""The shortest round trip through the towns of a TSPLIB file with EUC_2D, CEIL_2D or ATT distances."""

import re
from math import ceil, dist, sqrt
from pathlib import Path
from random import Random
from typing import NamedTuple

from mcts_viz import StatesAndMoves

SAMPLE = str(Path(__file__).with_name("towns.tsp"))
DISTANCE_TYPES = ("EUC_2D", "CEIL_2D", "ATT")
CHANCE_OF_DETOUR = 0.1

Place = tuple[float, float]


class State(NamedTuple):
    route: tuple[int, ...]  # the towns so far, in order
    unvisited: tuple[int, ...]
    length: int  # of the route


def read_file(path: str) -> tuple[str, dict[int, Place]]:
    """The file's type of distance, and the place of each town."""
    head, _, body = Path(path).read_text("utf-8-sig").partition("NODE_COORD_SECTION")
    declared = re.search(r"EDGE_WEIGHT_TYPE\s*:\s*(\w+)", head)
    if not declared or declared[1] not in DISTANCE_TYPES:
        raise ValueError(f"The EDGE_WEIGHT_TYPE must be one of {', '.join(DISTANCE_TYPES)}.")
    places = {}
    for line in body.splitlines():
        words = line.split()
        if len(words) >= 3 and words[0].isdigit():
            town, x, y = words[:3]
            places[int(town)] = (float(x), float(y))
    return declared[1], places


def road_length(start: Place, end: Place, distance_type: str) -> int:
    """TSPLIB's distances are whole numbers, and each type rounds in its own way."""
    straight = dist(start, end)
    if distance_type == "EUC_2D":
        return int(straight + 0.5)
    if distance_type == "CEIL_2D":
        return ceil(straight)
    return ceil(straight / sqrt(10))


class Salesman(StatesAndMoves[State, int]):
    objective_name = "length"

    def __init__(self, path: str = SAMPLE) -> None:
        distance_type, self.places = read_file(path)
        self.road: dict[int, dict[int, int]] = {}  # road[a][b] is the length from town a to town b
        for town, start in self.places.items():
            self.road[town] = {other: road_length(start, end, distance_type) for other, end in self.places.items()}

    def start(self) -> State:
        towns = tuple(self.places)
        return State(route=towns[:1], unvisited=towns[1:], length=0)

    def moves(self, state: State) -> tuple[int, ...]:
        return state.unvisited

    def play(self, state: State, town: int) -> State:
        here = state.route[-1]
        unvisited = list(state.unvisited)
        unvisited.remove(town)
        return State((*state.route, town), tuple(unvisited), state.length + self.road[here][town])

    def objective(self, state: State) -> int:
        home = state.route[0]
        here = state.route[-1]
        return state.length + self.road[here][home]

    def heuristic(self, state: State, random: Random) -> int:
        """The nearest town, but now and then the second nearest, so that rollouts differ."""
        roads_from_here = self.road[state.route[-1]]
        by_distance = sorted(state.unvisited, key=lambda town: roads_from_here[town])
        if random.random() < CHANCE_OF_DETOUR and len(by_distance) > 1:
            return by_distance[1]
        return by_distance[0]

    def bound(self, state: State) -> int:
        """The length so far, and the shortest road into each town that is still to be entered."""
        home = state.route[0]
        here = state.route[-1]
        starts = (here, *state.unvisited)
        at_least = state.length
        for town in (*state.unvisited, home):
            roads_in = [self.road[start][town] for start in starts if start != town]
            at_least += min(roads_in, default=0)
        return at_least

    def merge_key(self, state: State) -> tuple[int, tuple[int, ...]]:
        """Two routes have the same future if they end in the same town, and leave the same towns to visit."""
        here = state.route[-1]
        return here, state.unvisited

    def so_far(self, state: State) -> int:
        return state.length

    def picture(self, state: State) -> dict[str, object]:
        route = list(state.route)
        if not state.unvisited:
            route.append(route[0])
        way = {
            "x": [self.places[town][0] for town in route],
            "y": [self.places[town][1] for town in route],
            "mode": "lines",
        }
        dots = {
            "x": [x for x, _ in self.places.values()],
            "y": [y for _, y in self.places.values()],
            "mode": "markers+text",
            "text": list(self.places),
            "textposition": "top center",
            "cliponaxis": False,
        }
        layout = {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
        return {"data": [way, dots], "layout": layout}
