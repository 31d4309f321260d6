"""Questions on fresh random runs, for the final test and for worksheets. exercises.toml says what each is about."""

import tomllib
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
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
TEST_TITLE, TEST_SUMMARY = "Test yourself", "Mixed questions on fresh random runs. It ends with what to revisit."
TEST_MINUTES = 15
_ITERATIONS = 40
_MOST_REPEATS = 50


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


def exercise(topic: Topic, seed: str, is_new: Callable[[Question], bool] = bool) -> tuple[Scene, Question]:
    """If `is_new` refuses one question after another, they are running out, and it takes a repeat."""
    found = enumerate(_candidates(topic, Random(f"{seed} {topic.title}")))
    return next((scene, question) for tried, (scene, question) in found if is_new(question) or tried >= _MOST_REPEATS)


def _candidates(topic: Topic, random: Random) -> Iterator[tuple[Scene, Question]]:
    """At most one from each run."""
    ask = question_kinds()[topic.ask]
    while True:
        problem = generate(**topic.instance, seed=random.randrange(10**6))
        settings = Settings.preset("paper", iterations=_ITERATIONS, seed=random.randrange(10**6), **topic.settings)
        search = Search(problem, settings)
        while not search.finished:
            if search.step_phase().phase is not topic.phase:
                continue
            question = ask(Moment(search))
            if question and question.is_clear and question.size == topic.size:
                step = Step(text=topic.text, iteration=search.iteration, phase=topic.phase, ask=topic.ask)
                instance, position = (
                    links.reference_to(links.instance_text(problem)),
                    position_of(search.iteration, topic.phase),
                )
                yield (
                    Scene(
                        step,
                        problem,
                        instance,
                        settings,
                        position,
                        (),
                        topic=topic.title,
                        revisit=topic.revisit,
                    ),
                    question,
                )
                break


@lru_cache(maxsize=64)
def final_test(seed: int) -> Lesson:
    """The topics in a mixed order, and then the report."""
    mixed = Random(seed).sample(topics(), len(topics()))
    scenes = [exercise(topic, f"test {seed}")[0] for topic in mixed]
    report = replace(scenes[-1], step=Step(text="", layout="report"), position=0, controls=(), topic="", revisit="")
    return Lesson(TEST_NAME, None, TEST_TITLE, TEST_SUMMARY, TEST_MINUTES, (*scenes, report))
