"""Averages, scores and shares, rounded for the reader."""

import math


def rounded(value: float | None, places: int = 2) -> str:
    """An average or score. Past the digits that a float holds, it says so by its form."""
    if value is None:
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if abs(value) >= 10**15 or 0 < abs(value) < 10**-places:
        return f"{value:.{12 if abs(value) > 1 else 3}g}".replace("-", "−")
    places = min(places, 15 - len(str(int(abs(value)))))
    written = f"{value:,.{places}f}".replace("-", "−")
    return written.rstrip("0").rstrip(".") if places else written


def score(value: float | None, places: int = 2) -> str:
    if value is None or abs(value) >= 10**13:
        return rounded(value)
    return f"{value:,.{places}f}".replace("-", "−")


def percent(share: float, places: int = 0) -> str:
    return f"{rounded(100 * share, places) if places else round(100 * share)} %"
