"""Users' numbers and names: checked, scaled to integers without loss, and written out."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any, TypeGuard
from unicodedata import category

from .errors import InputError, excerpt
from .limits import MAX_DECIMALS, MAX_SUM

Exact = int | Decimal
Number = int | float | Decimal
# Relative differences that count as rounding.
_COPYING_ERROR = 1e-9  # of a number that was copied from our ten digits
SUMMING_ERROR = 1e-12  # between sums of the same floats in two orders
_ROUNDING_NEAR_ZERO = 1e-15
_UNPRINTABLE = ("Cc", "Cs", "Cn")  # Unicode's categories: control codes, halves of pairs, and unassigned codes


class TooPrecise(InputError):
    """Numbers that could be used if they were rounded to `decimals`."""

    def __init__(self, cause: str, decimals: int = 6) -> None:
        super().__init__(f"{cause} Round to fewer decimals.")
        self.cause = cause
        self.decimals = decimals


def exact(value: object, what: str) -> Exact:
    """A non-negative number. Floats count as they print, so 0.1 is one tenth."""
    if _is_usable_int(value):
        return value
    number = _as_decimal(value)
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


def _is_usable_int(value: object) -> TypeGuard[int]:
    return type(value) is int and 0 <= value <= MAX_SUM


def _as_decimal(value: object) -> Decimal:
    """Not-a-number if it cannot be read as one."""
    if isinstance(value, Integral):
        return Decimal(int(value))
    try:
        return Decimal(str(value).strip())
    except InvalidOperation:
        return Decimal("nan")


def all_exact(values: Iterable[object], what: str) -> tuple[Exact, ...]:
    """`what` holds {} for a value's index."""
    given: tuple[Any, ...] = tuple(values)
    # There may be a million, so the usual case is checked without a loop in Python.
    are_all_ints = set(map(type, given)) == {int}
    if are_all_ints and min(given) >= 0 and max(given) <= MAX_SUM:
        return given
    numbers: list[Exact] = []
    for index, value in enumerate(given):
        if _is_usable_int(value):
            numbers.append(value)
        else:
            numbers.append(exact(value, what.format(index)))
    return tuple(numbers)


def decimals_of(number: Exact) -> int:
    if isinstance(number, int):
        return 0
    exponent = int(number.as_tuple().exponent)  # 1.25 is kept as 125 with the exponent -2
    return max(0, -exponent)


def scaled(numbers: Sequence[Exact], what: str, *, headroom: int = 1) -> tuple[list[int], int]:
    """Integers, and the decimals that they were shifted by. Their sum times `headroom` is within the limit."""
    decimals = max((decimals_of(number) for number in numbers if type(number) is not int), default=0)
    if decimals:
        factor = 10**decimals
        ratios = (number.as_integer_ratio() for number in numbers)
        integers = [top * factor // bottom for top, bottom in ratios]
    else:
        integers = list(map(int, numbers))
    total = sum(integers) * headroom
    if total > MAX_SUM:
        raise _sum_too_large(what, total, decimals, headroom)
    return integers, decimals


def _sum_too_large(what: str, total: int, decimals: int, headroom: int) -> InputError:
    limit = MAX_SUM // headroom
    unit = f", counted in units of their last decimal (10^-{decimals})" if decimals else ""
    cause = f"The {what} add up to more than {limit:,}{unit}, past exact 64-bit arithmetic."
    # Each decimal that is rounded away takes one digit off the sum.
    digits_too_many = len(str(total // MAX_SUM))
    if digits_too_many <= decimals:
        return TooPrecise(cause, decimals - digits_too_many)
    return InputError(f"{cause} Use a coarser unit.")


def text(number: object) -> str:
    """A number in full, with thousands separated."""
    if isinstance(number, float):
        written = f"{number:,.10g}"
    elif isinstance(number, Decimal):
        written = f"{number:,f}"
    else:
        written = f"{number:,}"
    return written.replace("-", "−")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Such as '1 node' or '2 nodes'. Give `plural` if it is not the noun with an s."""
    if count == 1:
        return f"{count:,} {noun}"
    if not plural:
        plural = f"{noun}s"
    return f"{count:,} {plural}"


def one_line(name: object) -> str:
    """A user's name for something, without the line breaks and control codes that files and terminals act on."""
    written = str(name)
    if not written.isprintable():
        written = "".join(" " if category(sign) in _UNPRINTABLE else sign for sign in written)
    return " ".join(written.split())


def unscale(scaled: int, decimals: int) -> int | Decimal:
    return Decimal(f"{scaled}e-{decimals}") if decimals else scaled


def distance(one: Any, other: Any) -> Number:
    """Between two numbers of one problem, which are of one type or whole."""
    difference: Number = abs(one - other)
    return difference


def beats(one: Number, other: Number, *, maximise: bool, rounding: float = _COPYING_ERROR) -> bool:
    """Whether `one` is better by more than rounding can explain. Whole numbers have no rounding."""
    is_better = one > other if maximise else one < other
    are_whole = all(math.isfinite(value) and value == int(value) for value in (one, other))
    if not is_better:
        return False
    if are_whole:
        return True
    return not math.isclose(one, other, rel_tol=rounding, abs_tol=_ROUNDING_NEAR_ZERO)


def number(value: Number | None) -> str:
    return "–" if value is None else text(value)


def listed(parts: Sequence[str], most: int = 4) -> str:
    """Such as 'a, b and c'. Of more than `most` parts, the last ones are only counted: 'a, b, c and 7 more'."""
    if not parts:
        return ""
    if len(parts) > most:
        shown = parts[: most - 1]
        hidden = len(parts) - len(shown)
        parts = [*shown, f"{hidden:,} more"]
    *others, last = parts
    halves = [", ".join(others), last]
    return " and ".join(half for half in halves if half)
