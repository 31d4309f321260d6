"""Moving through a lesson, and answering questions in it or in practice."""

from ....errors import InputError, excerpt
from ....formats.documents.links import LessonPlace, View
from ....lessons.question import readings
from ..session import Session
from ..teaching import current_scene, question_in, view_of
from .action import Action, whole_number

# What the page sends is cut to what a link can hold.
_LONGEST_NAME = 300
_LONGEST_ANSWER = 100
_LAST_STEP = 10_000
_SEEDS = 2**31


class OpenLesson(Action, do="lesson"):
    """Opens a lesson's step, or with no name the list of lessons. The `seed` picks a final test."""

    name: str | None = None
    step: int = 0
    seed: int = 0

    def apply(self, session: Session) -> View:
        if self.name is None:
            return session.state.opening_view()
        step = max(0, min(self.step, _LAST_STEP))
        place = LessonPlace(name=self.name[:_LONGEST_NAME], step=step, seed=self.seed % _SEEDS)
        found = current_scene(session.changed(lesson=place))
        assert found is not None
        lesson, _ = found
        return view_of(lesson.scenes[step], place)


class Slide(Action, do="slide"):
    value: str

    def apply(self, session: Session) -> View:
        """Moves a step's slider. Each of its stops is a scene of its own."""
        view = session.view
        found = current_scene(session)
        if found is None or view.lesson is None:
            return view
        _, scene = found
        stop = whole_number(self.value, "The slider's place")
        if stop >= len(scene.stops):
            return view
        return view_of(scene.stops[stop], view.lesson, view.answer)


class Answer(Action, do="answer"):
    value: str

    def apply(self, session: Session) -> View:
        view = session.view
        question = question_in(session)
        answer = self.value[:_LONGEST_ANSWER]
        if question is None or view.answer is not None:
            return view
        if not question.options and not readings(answer):
            raise InputError(f"Answer with a number, such as 12.5; {excerpt(self.value)} is not one.")
        if question.hint and view.missed is None and not question.is_right(answer):
            return view.replace(missed=answer, inspected=None)  # the hint shows, for a second try
        found = current_scene(session)
        if found and view.lesson:
            _, scene = found
            return view_of(scene, view.lesson, answer).replace(missed=view.missed)
        # In practice, the answer is followed by the phase that was asked about.
        return view.replace(position=session.position + 1, level=None, answer=answer)
