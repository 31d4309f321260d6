"""Printable exercises: a sheet for each student, a key, and the worked solutions."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from ...formats.spreadsheet import csv_text
from ...lessons.exercises import Topic, exercise, topics
from ...lessons.prose import to_html
from ...lessons.question import Question
from ..parts import markup
from .worksheet_folder import KEY, SOLUTIONS, sheet_name


class Exercise(NamedTuple):
    topic: Topic
    question: Question

    @property
    def rules(self) -> str:
        return to_html(self.topic.text, str)

    @property
    def letters(self) -> dict[str, str]:
        return dict(zip(self.question.options, ascii_uppercase, strict=False))

    @property
    def answer(self) -> str:
        key = self.question.key
        if not self.letters:  # a number
            return key
        return " ".join(self.letters[option] for option in key.split(","))


def worksheet_files(students: int, seed: int) -> Iterator[tuple[str, str]]:
    """Each file's name and content. A student's sheet does not depend on how many come after it."""
    seen: set[str] = set()
    sheets: dict[int, list[Exercise]] = {}

    def is_new(question: Question) -> bool:
        return _facts(question) not in seen

    for student in range(1, students + 1):
        sheets[student] = []
        for topic in topics():
            _, question = exercise(topic, f"sheet {seed} {student}", is_new)
            seen.add(_facts(question))
            sheets[student].append(Exercise(topic, question))
        yield sheet_name(student), markup("worksheet", sheets={student: sheets[student]}, seed=seed, solved=False)
    yield SOLUTIONS, markup("worksheet", sheets=sheets, seed=seed, solved=True)
    yield KEY, _key(sheets, seed)


def _key(sheets: dict[int, list[Exercise]], seed: int) -> str:
    # The set comes last, because programs may read the other columns by their places.
    rows: list[tuple[object, ...]] = [("student", "exercise", "topic", "answer", "set")]
    for student, sheet in sheets.items():
        for place, one in enumerate(sheet, 1):
            rows.append((student, place, one.topic.title, one.answer, seed))
    return csv_text(rows)


def _facts(question: Question) -> str:
    return repr((question.prompt, question.given, list(question.options.values())))
