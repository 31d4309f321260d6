"""Printing results as Markdown, ready for docs/benchmarks.md."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any


def show(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def mean(objectives: Sequence[Any]) -> str:
    """Of the feasible ones, saying how many were not."""
    found = [Fraction(objective) for objective in objectives if objective is not None]
    if not found:
        return "none found"
    text = f"{float(sum(found) / len(found)):,.1f}"
    missing = len(objectives) - len(found)
    if missing:
        text += f" (none in {missing} of {len(objectives)})"
    return text
