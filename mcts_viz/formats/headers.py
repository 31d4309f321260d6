"""What a column's title or a line's label means."""

import re
import unicodedata

from .numerals import is_number
from .reading import Row, Sheet

ROLES = ("name", "profit", "weight", "capacity", "time", "bay", "cranes", "ignore")

_WORDS = {
    "name": "name, item, itemname, label, description, object, article, product, title",
    "id": "id, itemid, no, nr, number, index, itemno, itemnumber",
    "profit": "profit, value, p, v, val, benefit, utility, gain, reward, worth, itemvalue, itemprofit",
    "weight": "weight, w, wt, mass, itemweight",
    "capacity": (
        "capacity, capacitie, budget, cap, c, maxweight, maximumweight, weightlimit, limit, "
        "knapsackcapacity, maxcapacity"
    ),
    "time": "time, t, duration, processingtime, baytime, handlingtime, workload",
    "bay": "bay, baynumber, bayno, bayid",
    "cranes": "crane, quaycrane, numberofcrane, numcrane, ncrane, cranecount, m",
}
_ROLE_OF = {word: role for role, words in _WORDS.items() for word in words.split(", ")}
_TOTALS = {
    "total",
    "grandtotal",
    "subtotal",
    "sum",
    "totaal",
    "summe",
    "gesamt",
    "somme",
    "totale",
    "suma",
    "σ",
    "average",
    "avg",
    "mean",
    "median",
}
_UNIT = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]|[\s_/]+(in\s+\w+|kg|g|lbs?|eur|usd|gbp|min|minutes|s|h|hours)$")


def _word(title: str) -> str:
    plain = _UNIT.sub("", unicodedata.normalize("NFKC", title[:100]).casefold())
    word = re.sub(r"[\W_]", "", plain)
    return word[:-1] if word.endswith("s") and len(word) > 2 else word


def role_of(title: str) -> str | None:
    return _ROLE_OF.get(_word(title))


def is_totals_label(cell: str) -> bool:
    return _word(cell) in _TOTALS


def is_unit(cell: str) -> bool:
    """Such as 'kg' or '[min]', in a row of its own under the header."""
    return not _UNIT.sub("", f" {cell.casefold()}").strip(" $€£¥-")


def is_comment(sheet: Sheet, row: Row) -> bool:
    """In a spreadsheet, '#' also titles a column of row numbers, and may begin an item's name."""
    if not row.cells[0].startswith("#"):
        return False
    return (
        sheet.delimiter == " "
        or len(row.cells) == 1
        or (row.cells[0].startswith("# ") and not any(map(is_number, row.cells[:200])))
    )
