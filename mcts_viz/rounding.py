"""Averages, scores and shares, rounded for the reader."""

import math

_FLOAT_DIGITS = 15  # a float holds this many digits for certain
_HUGE_SCORE = 10 ** (_FLOAT_DIGITS - 2)  # from here on, too few are left for two decimals


def rounded(value: float | None, places: int = 2) -> str:
    """An average or score, without zeros at its end.

    A number with more digits than a float holds is written like 1.5e+20, so that none are made up. One that is too
    small for `places` keeps three digits, so that it does not read as 0.
    """
    if value is None:
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    size = abs(value)
    is_huge = size >= 10**_FLOAT_DIGITS
    is_tiny = 0 < size < 10**-places
    if is_huge or is_tiny:
        digits = 12 if size > 1 else 3
        return _with_minus_sign(f"{value:.{digits}g}")
    whole_digits = len(str(int(size)))
    places = min(places, _FLOAT_DIGITS - whole_digits)
    written = _with_minus_sign(f"{value:,.{places}f}")
    if places == 0:
        return written
    return written.rstrip("0").rstrip(".")


def score(value: float | None, places: int = 2) -> str:
    """With all its `places`, so that a column of scores lines up."""
    if value is None or abs(value) >= _HUGE_SCORE:
        return rounded(value)
    return _with_minus_sign(f"{value:,.{places}f}")


def percent(share: float, places: int = 0) -> str:
    points = 100 * share
    if places == 0:
        return f"{round(points)} %"
    return f"{rounded(points, places)} %"


def _with_minus_sign(written: str) -> str:
    return written.replace("-", "−")
