"""Long work asks now and then whether it should stop."""

from collections.abc import Callable

Stop = Callable[[], bool]


def never() -> bool:
    """For work that nobody will stop."""
    return False
