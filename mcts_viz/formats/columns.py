"""Which column of a table holds what."""

from collections import Counter

from ..errors import InputError, excerpt
from .headers import ROLES, role_of
from .numerals import is_number
from .reading import Column, Hints, OpenQuestion, Reading, Row, Sheet


def column_roles(sheet: Sheet, header: Row | None, body: list[Row], hints: Hints, reading: Reading) -> dict[str, int]:
    """Each role's column. Asks rather than guesses."""
    width = max(len(header.cells) if header else 0, Counter(len(row.cells) for row in body[:200]).most_common(1)[0][0])
    if width > 200:
        raise sheet.fault(body[0], f"{width:,} columns are too many. If these are bay times, pass --cranes.")
    titles = [header.cell(index) if header else "" for index in range(width)]
    found = _given_roles(hints.columns, width) if hints.columns else _titled_roles(titles, body, hints)
    reading.columns = [
        Column(title or f"column {index + 1}", role, ", ".join(row.cell(index)[:20] for row in body[:3]))
        for index, (title, role) in enumerate(zip(titles, found, strict=True))
    ]

    roles = {role: index for index, role in enumerate(found) if role != "ignore"}
    twice = [role for role in roles if found.count(role) > 1]
    if twice or not ({"profit", "weight"} <= set(roles)) ^ ("time" in roles):
        listed = ", ".join(excerpt(column.title) for column in reading.columns)
        if twice:
            cause = f"More than one column could be the {twice[0]} (of {listed})."
        elif header:
            cause = (
                f"{sheet.unit} {header.place}: "
                f"the headers {listed} do not say which columns hold profit and weight, or bay times."
            )
        else:
            cause = f"{sheet.unit} {body[0].place}: the columns have no headers, so it is unclear which is which."
        example = "time" if width == 1 else ",".join([*["name", *["ignore"] * width][: width - 2], "profit", "weight"])
        raise OpenQuestion(
            "columns", cause, f"Name them in order, for example --columns {example}.", "Say what each holds."
        )

    ignored = [
        excerpt(column.title)
        for index, column in enumerate(reading.columns)
        if column.role == "ignore" and any(row.cell(index) for row in body[:200])
    ]
    if ignored:
        reading.notes.append(f"Ignored column{'s' * (len(ignored) > 1)}: {', '.join(ignored)}.")
    return roles


def _given_roles(columns: str, width: int) -> list[str]:
    words = [word.strip() for word in columns.split(",")]
    roles = ["ignore" if word in ("", "-", "ignore", "id") else role_of(word) or word for word in words]
    if unknown := [role for role in roles if role not in ROLES]:
        raise InputError(f"{excerpt(unknown[0])} is no kind of column. Choose from {', '.join(ROLES)}.")
    if len(roles) != width:
        raise InputError(f"{len(roles)} columns were named, but the table has {width}.")
    return roles


def _titled_roles(titles: list[str], body: list[Row], hints: Hints) -> list[str]:
    found = [role_of(title) for title in titles]
    if found == [None] and (hints.cranes or hints.problem == "cranes" or not titles[0]):
        return ["time"]
    is_ship = hints.problem == "cranes" or (
        hints.problem is None and "time" in found and not {"profit", "weight"} & set(found)
    )
    if is_ship:
        return [role if role in ("time", "bay", "cranes") else "ignore" for role in found]

    # Of several columns that could name the items, the first with words in it does.
    naming = [index for role in ("name", "id") for index, has in enumerate(found) if has == role]
    name = min(naming, key=lambda index: is_number(body[0].cell(index)), default=None)
    return [
        "name" if index == name else role if role in ("profit", "weight", "capacity") else "ignore"
        for index, role in enumerate(found)
    ]
