"""Questions on fresh random runs, for the final test and for worksheets. exercises.toml says what each is about."""

import tomllib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any

from pydantic import BaseModel

from ..formats.documents import links
from ..registry.generators import generate
from ..search.search import Search
from ..search.settings import Settings
from ..search.snapshot import Phase, position_of
from ..views.moment import Moment
from .model import Lesson, Scene, Step
from .question import Question
from .questions import question_kinds

TEST_NAME = "final-test"
TEST_TITLE = "Test yourself"
TEST_SUMMARY = "Mixed questions on fresh random runs. It ends with what to revisit."
TEST_MINUTES = 15
_ITERATIONS = 40
_MOST_REPEATS = 50
_SEEDS = 10**6


class Topic(BaseModel):
    """Every student's question on it has the same `size`. `text` states all rules that the answer depends on."""

    title: str
    revisit: str
    ask: str
    phase: Phase
    size: int
    instance: dict[str, Any]
    settings: dict[str, Any]
    text: str


@cache
def topics() -> list[Topic]:
    written = tomllib.loads((Path(__file__).parent / "exercises.toml").read_text("utf-8"))
    return [Topic(**fields) for fields in written["topics"]]


def _any_question(question: Question) -> bool:
    return True


def exercise(topic: Topic, seed: str, is_new: Callable[[Question], bool] = _any_question) -> tuple[Scene, Question]:
    """If `is_new` refuses one question after another, they are running out, and it takes a repeat."""
    candidates = _candidates(topic, Random(f"{seed} {topic.title}"))
    for scene, question in islice(candidates, _MOST_REPEATS):
        if is_new(question):
            return scene, question
    return next(candidates)


def _candidates(topic: Topic, random: Random) -> Iterator[tuple[Scene, Question]]:
    """Without end, and at most one from each run."""
    while True:
        problem = generate(**topic.instance, seed=random.randrange(_SEEDS))
        settings = Settings.preset("paper", iterations=_ITERATIONS, seed=random.randrange(_SEEDS), **topic.settings)
        search = Search(problem, settings)
        question = _step_to_question(topic, search)
        if question is None:
            continue
        scene = Scene(
            step=Step(text=topic.text, iteration=search.iteration, phase=topic.phase, ask=topic.ask),
            problem=problem,
            instance=links.reference_to(links.instance_text(problem)),
            settings=settings,
            position=position_of(search.iteration, topic.phase),
            controls=(),
            topic=topic.title,
            revisit=topic.revisit,
        )
        yield scene, question


def _step_to_question(topic: Topic, search: Search) -> Question | None:
    """The run's first question that suits the topic. The search is left at the phase that answers it."""
    ask = question_kinds()[topic.ask]
    while not search.finished:
        snapshot = search.step_phase()
        if snapshot.phase is not topic.phase:
            continue
        question = ask(Moment(search))
        if question and question.is_clear and question.size == topic.size:
            return question
    return None


@lru_cache(maxsize=64)
def final_test(seed: int) -> Lesson:
    """The topics in a mixed order, and then the report."""
    mixed = Random(seed).sample(topics(), len(topics()))
    scenes = [exercise(topic, f"test {seed}")[0] for topic in mixed]
    report = replace(scenes[-1], step=Step(text="", layout="report"), position=0, controls=(), topic="", revisit="")
    return Lesson(TEST_NAME, None, TEST_TITLE, TEST_SUMMARY, TEST_MINUTES, (*scenes, report))
