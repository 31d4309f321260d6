"""The errors that users are meant to read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pydantic import ValidationError


class InputError(ValueError):
    """Unusable input. The message names the cause and is shown as it is."""


class SearchFinished(RuntimeError):
    """A search that has ended was asked for another step."""


class Unrepeatable(UserWarning):
    """A user's problem does not give the same answers every time."""


def first_complaint(error: "ValidationError") -> str:
    """One plain line for a failed validation: where, then what."""
    fault = error.errors()[0]
    place = ".".join(str(part) for part in fault["loc"])
    message = fault["msg"].removeprefix("Value error, ")
    if not place:
        return message
    in_mid_sentence = message[0].lower() + message[1:]
    return f"{place}: {in_mid_sentence}"


def excerpt(text: object, length: int = 40) -> str:
    """Users' text, quoted, on one line and short enough for a message."""
    try:
        shown = str(text)
    except (Exception, SystemExit):  # a user's __str__ may fail, and so does Python's own for a number of 5,000 digits
        shown = f"<{type(text).__name__}>"
    if len(shown) > length:
        shown = shown[:length] + "…"
    return repr(shown)
