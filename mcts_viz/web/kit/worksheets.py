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
        return " ".join(self.letters[option] for option in key.split(",")) if self.letters else key


def worksheet_files(students: int, seed: int) -> Iterator[tuple[str, str]]:
    """Each file's name and content. A student's sheet does not depend on how many come after it."""
    seen: set[str] = set()
    sheets: dict[int, list[Exercise]] = {}
    for student in range(1, students + 1):
        sheets[student] = []
        for topic in topics():
            question = exercise(topic, f"sheet {seed} {student}", lambda question: _facts(question) not in seen)[1]
            seen.add(_facts(question))
            sheets[student].append(Exercise(topic, question))
        yield sheet_name(student), markup("worksheet", sheets={student: sheets[student]}, seed=seed, solved=False)
    yield SOLUTIONS, markup("worksheet", sheets=sheets, seed=seed, solved=True)
    rows = (
        (student, place, one.topic.title, one.answer, seed)
        for student, sheet in sheets.items()
        for place, one in enumerate(sheet, 1)
    )
    # The set comes last, because programs may read the other columns by their places.
    yield KEY, csv_text([("student", "exercise", "topic", "answer", "set"), *rows])


def _facts(question: Question) -> str:
    return repr((question.prompt, question.given, list(question.options.values())))
