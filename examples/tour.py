"""A small round trip, written as variables with domains."""

from itertools import pairwise
from math import dist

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


class Tour:
    """Leave home, visit every other town once, and come back by the shortest way."""

    name = "Round trip"
    objective_name = "length"
    towns = tuple(TOWNS)[1:]
    variables = tuple(f"stop {number}" for number in range(1, len(TOWNS)))

    def domain(self, variable: str) -> Route:
        return self.towns

    def objective(self, stops: Route) -> int | None:
        return length(("Home", *stops, "Home")) if len(set(stops)) == len(stops) else None

    def allowed(self, stops: Route, town: str) -> bool:
        return town not in stops

    def heuristic(self, stops: Route) -> str:
        here = ("Home", *stops)[-1]
        return min((town for town in self.towns if town not in stops), key=lambda town: distance(here, town))

    def bound(self, stops: Route) -> int:
        """The way so far, and for each town still to enter, the shortest road into it."""
        left = [town for town in self.towns if town not in stops]
        starts = [("Home", *stops)[-1], *left]
        roads_in = (min((distance(s, town) for s in starts if s != town), default=0) for town in [*left, "Home"])
        return length(("Home", *stops)) + sum(roads_in)

    def picture(self, stops: Route) -> dict[str, object]:
        route = ["Home", *stops, *["Home"] * (len(stops) == len(self.towns))]
        way, towns = ({"x": [TOWNS[t][0] for t in ts], "y": [TOWNS[t][1] for t in ts]} for ts in (route, TOWNS))
        labels = {"mode": "markers+text", "text": list(TOWNS), "textposition": "top center", "cliponaxis": False}
        hidden = {"visible": False}
        return {"data": [way | {"mode": "lines"}, towns | labels], "layout": {"xaxis": hidden, "yaxis": hidden}}
