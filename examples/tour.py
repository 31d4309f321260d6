"""A small round trip, written as variables with domains."""

from itertools import pairwise
from math import dist

from mcts_viz import VariablesAndDomains

TOWNS = {
    "Home": (8, 22),
    "Ash": (26, 31),
    "Birch": (52, 24),
    "Cedar": (93, 41),
    "Elm": (60, 62),
    "Fir": (22, 68),
    "Oak": (14, 0),
}
Route = tuple[str, ...]


def distance(start: str, end: str) -> int:
    return round(dist(TOWNS[start], TOWNS[end]))


def length(route: Route) -> int:
    return sum(distance(start, end) for start, end in pairwise(route))


def shortest_road_into(town: str, starts: Route) -> int:
    return min(distance(start, town) for start in starts if start != town)


class Tour(VariablesAndDomains[str, str]):
    """Leave home, visit every other town once, and come back by the shortest way.

    Each stop is a variable, and its value is a town. `stops` holds the towns that have been chosen so far.
    """

    name = "Round trip"
    objective_name = "length"
    towns = tuple(town for town in TOWNS if town != "Home")
    variables = tuple(f"stop {number}" for number in range(1, len(TOWNS)))

    def domain(self, variable: str) -> Route:
        return self.towns

    def objective(self, stops: Route) -> int | None:
        if len(set(stops)) < len(stops):
            return None  # infeasible: a town is visited twice
        return length(("Home", *stops, "Home"))

    def allowed(self, stops: Route, town: str) -> bool:
        return town not in stops

    def heuristic(self, stops: Route) -> str:
        """Go on to the nearest town."""
        here = stops[-1] if stops else "Home"
        return min(self.unvisited(stops), key=lambda town: distance(here, town))

    def bound(self, stops: Route) -> int:
        """The way so far, and for each town still to enter, the shortest road into it."""
        here = stops[-1] if stops else "Home"
        unvisited = self.unvisited(stops)
        at_least = length(("Home", *stops))
        for town in (*unvisited, "Home"):
            at_least += shortest_road_into(town, starts=(here, *unvisited))
        return at_least

    def unvisited(self, stops: Route) -> Route:
        return tuple(town for town in self.towns if town not in stops)

    def picture(self, stops: Route) -> dict[str, object]:
        route = ["Home", *stops]
        if len(stops) == len(self.towns):
            route.append("Home")
        way = {
            "x": [TOWNS[town][0] for town in route],
            "y": [TOWNS[town][1] for town in route],
            "mode": "lines",
        }
        dots = {
            "x": [x for x, _ in TOWNS.values()],
            "y": [y for _, y in TOWNS.values()],
            "mode": "markers+text",
            "text": list(TOWNS),
            "textposition": "top center",
            "cliponaxis": False,
        }
        return {"data": [way, dots], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
