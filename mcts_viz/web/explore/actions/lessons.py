"""Moving through a lesson, and answering questions in it or in practice."""

from ....errors import InputError, excerpt
from ....formats.documents.links import LessonPlace, View
from ....lessons.question import readings
from ..session import Session
from ..teaching import current_scene, question_in, view_of
from .action import Action, whole_number


class OpenLesson(Action, do="lesson"):
    """Opens a lesson's step, or with no name the list of lessons. The `seed` picks a final test."""

    name: str | None = None
    step: int = 0
    seed: int = 0

    def apply(self, session: Session) -> View:
        if self.name is None:
            return session.state.opening_view()
        place = LessonPlace(name=self.name[:300], step=max(0, min(self.step, 10_000)), seed=self.seed % 2**31)
        found = current_scene(session.changed(lesson=place))
        assert found is not None
        return view_of(found[0].scenes[place.step], place)


class Slide(Action, do="slide"):
    value: str

    def apply(self, session: Session) -> View:
        view, found = session.view, current_scene(session)
        stops = found[1].stops[whole_number(self.value, "The slider's place") :] if found else []
        return view_of(stops[0], view.lesson, view.answer) if stops and view.lesson else view


class Answer(Action, do="answer"):
    value: str

    def apply(self, session: Session) -> View:
        view, found, question, answer = session.view, current_scene(session), question_in(session), self.value[:100]
        if question is None or view.answer is not None:
            return view
        if not question.options and not readings(answer):
            raise InputError(f"Answer with a number, such as 12.5; {excerpt(self.value)} is not one.")
        if question.hint and view.missed is None and not question.is_right(answer):
            return view.replace(missed=answer, inspected=None)
        if found and view.lesson:
            return view_of(found[1], view.lesson, answer).replace(missed=view.missed)
        return view.replace(position=session.position + 1, level=None, answer=answer)
