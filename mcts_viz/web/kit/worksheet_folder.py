"""A folder holds one set of worksheets, which may grow by students but never loses any."""

import re
from pathlib import Path

from ...errors import InputError
from ...files import writing

KEY = "key.csv"
SOLUTIONS = "solutions.html"
_PAGE_END = "</body></html>"


def sheet_name(student: int) -> str:
    return f"student{student:03}.html"


def needs_writing(path: Path, new: str) -> bool:
    """False if the file already holds all of `new` and more. Refuses a file that holds anything else.

    More students only add to the end of the key and of the solutions, so within a set one text begins with the other.
    """
    if not path.exists():
        return True
    old = _text(path)
    first_line, _, _ = old.partition("\n")
    if path.name == KEY and not first_line.endswith(",set"):
        # Earlier versions of mcts-viz wrote the key without its last column.
        new = re.sub(r",[^,\n]*$", "", new, flags=re.MULTILINE)
    if _begins_with(new, old):
        return True
    if _begins_with(old, new):
        return False
    heading = re.search(r"<span>Sheet \d+, (?P<set>set \d+)</span>", old)
    if heading and heading.group() not in new:
        cause = f"belongs to {heading['set']}"
    else:
        cause = "belongs to another set or was edited"
    raise InputError(f"{path} {cause}, so it is not overwritten. Choose another folder with --out.")


def sheets_without_key(folder: Path) -> list[str]:
    students = re.findall(r"^\d+(?=,)", _text(folder / KEY), flags=re.MULTILINE)
    covered = {sheet_name(int(student)) for student in students}
    return sorted(path.name for path in folder.glob("student*.html") if path.name not in covered)


def _begins_with(text: str, start: str) -> bool:
    return text.startswith(start.rstrip("\n").removesuffix(_PAGE_END))


def _text(path: Path) -> str:
    with writing(path):
        return path.read_text("utf-8-sig", errors="replace")
