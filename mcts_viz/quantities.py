"""Users' numbers and names: checked, scaled to integers without loss, and written out."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any
from unicodedata import category

from .errors import InputError, excerpt
from .limits import MAX_DECIMALS, MAX_SUM

Exact = int | Decimal
Number = int | float | Decimal
_ROUNDING = 1e-9  # relative; sums of floats in another order differ by about this much at most
_ROUNDING_NEAR_ZERO = 1e-15


class TooPrecise(InputError):
    """Numbers that could be used if they were rounded to `decimals`."""

    def __init__(self, cause: str, decimals: int = 6) -> None:
        super().__init__(f"{cause} Round to fewer decimals.")
        self.cause, self.decimals = cause, decimals


def exact(value: object, what: str) -> Exact:
    """A non-negative number. Floats count as they print, so 0.1 is one tenth."""
    if type(value) is int and 0 <= value <= MAX_SUM:
        return value
    try:
        number = Decimal(int(value)) if isinstance(value, Integral) else Decimal(str(value).strip())
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or isinstance(value, bool):
        raise InputError(f"{what} is {excerpt(value)}, which is not a number.")
    if number < 0:
        raise InputError(f"{what} is {number:.20g}, but it cannot be negative.")
    if number > MAX_SUM:
        raise InputError(f"{what} is too large: the limit is {MAX_SUM:,}.")
    places = decimals_of(number)
    if places > MAX_DECIMALS:
        raise TooPrecise(f"{what} has {places} decimals; the limit is {MAX_DECIMALS}.")
    return number if places else int(number)


def all_exact(values: Iterable[object], what: str) -> tuple[Exact, ...]:
    """`what` holds {} for a value's index."""
    given: tuple[Any, ...] = tuple(values)
    if set(map(type, given)) == {int} and min(given) >= 0 and max(given) <= MAX_SUM:
        return given
    return tuple(
        value if type(value) is int and 0 <= value <= MAX_SUM else exact(value, what.format(index))
        for index, value in enumerate(given)
    )


def decimals_of(number: Exact) -> int:
    return 0 if isinstance(number, int) else max(0, -int(number.as_tuple().exponent))


def scaled(numbers: Sequence[Exact], what: str, *, headroom: int = 1) -> tuple[list[int], int]:
    """Integers, and the decimals that they were shifted by. Their sum times `headroom` is within the limit."""
    decimals = max((decimals_of(number) for number in numbers if type(number) is not int), default=0)
    if decimals:
        factor = 10**decimals
        ratios = (number.as_integer_ratio() for number in numbers)
        integers = [top * factor // bottom for top, bottom in ratios]
    else:
        integers = list(map(int, numbers))
    if (total := sum(integers) * headroom) > MAX_SUM:
        unit = f", counted in units of their last decimal (10^-{decimals})" if decimals else ""
        cause = f"The {what} add up to more than {MAX_SUM // headroom:,}{unit}, past exact 64-bit arithmetic."
        fitting = decimals - len(str(total // MAX_SUM))
        raise TooPrecise(cause, fitting) if fitting >= 0 else InputError(f"{cause} Use a coarser unit.")
    return integers, decimals


def text(number: object) -> str:
    """A number in full, with thousands separated."""
    if isinstance(number, float):
        return f"{number:,.10g}".replace("-", "−")
    return f"{number:,f}".replace("-", "−") if isinstance(number, Decimal) else f"{number:,}".replace("-", "−")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def one_line(name: object) -> str:
    """A user's name for something, without the line breaks and control codes that files and terminals act on."""
    written = str(name)
    if not written.isprintable():
        written = "".join(" " if category(sign) in ("Cc", "Cs", "Cn") else sign for sign in written)
    return " ".join(written.split())


def unscale(scaled: int, decimals: int) -> int | Decimal:
    return Decimal(f"{scaled}e-{decimals}") if decimals else scaled


def distance(one: Any, other: Any) -> Number:
    """Between two numbers of one problem, which are of one type or whole."""
    difference: Number = abs(one - other)
    return difference


def beats(one: Number, other: Number, *, maximise: bool) -> bool:
    """Whether `one` is better by more than rounding can explain. Whole numbers have no rounding."""
    is_better = one > other if maximise else one < other
    are_whole = all(math.isfinite(value) and value == int(value) for value in (one, other))
    return is_better and (are_whole or not math.isclose(one, other, rel_tol=_ROUNDING, abs_tol=_ROUNDING_NEAR_ZERO))


def number(value: Number | None) -> str:
    return "–" if value is None else text(value)


def listed(parts: Sequence[str], most: int = 4) -> str:
    if len(parts) > most:
        parts = [*parts[: most - 1], f"{len(parts) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
