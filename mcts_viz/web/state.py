"""What a server knows: its problems and lessons, and caches of instances and runs within a memory bound."""

from collections.abc import Callable, Hashable
from typing import NamedTuple, TypedDict
from weakref import WeakValueDictionary

from ..caching import Cache, Value
from ..errors import InputError
from ..formats.catalogue import catalogue, entry, fresh_settings
from ..formats.documents import links
from ..formats.documents.instances import fingerprint
from ..formats.documents.links import InstanceRef, View
from ..lessons.model import Lesson
from ..limits import PAGE_TREE_BYTES
from ..quantities import Number
from ..registry.kind import is_storable
from ..registry.references import optimal_values, quick_references
from ..registry.served import Served
from ..search.problem import Problem
from ..search.replay import Replay
from ..search.search import Search
from ..search.settings import Settings
from .parts import Part, SentPart
from .throttle import Throttle
from .watch import holding
from .work_queue import Job, WorkQueue

_RUN_BYTES = 512 * 2**20
_INSTANCE_BYTES = 384 * 2**20
_BYTES_PER_VARIABLE = 200  # an instance's numbers, as typed and as arrays, and a name
_ENTRY_BYTES = 200_000  # generously, what any entry costs beside its arrays
_PART_BYTES = 16 * 2**20
_FRAME_BYTES = 32 * 2**20
_STUDY_BYTES = 16 * 2**20
_MOST_SMALL_ENTRIES = 1_000  # for caches that count their entries instead of weighing them
_EXACT_SECONDS = 5.0


class InstanceMissing(Exception):
    """A large instance is not in this process. The browser has it, and is asked to send it."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.fingerprint = name


class Drawing(NamedTuple):
    """A frame as it is sent. `surveying` is whether its timeline will still grow."""

    parts: dict[str, SentPart]
    surveying: bool


class Held(TypedDict, total=False):
    """A view as the browser holds it: a link, and the instance's text if the link has only its fingerprint."""

    link: str
    fingerprint: str | None
    text: str | None


class _WatchedCache(Cache[Value]):
    """For entries that users' code helps to make. All who ask for one wait for its maker."""

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with holding((self, key)):
            return super().get(key, make)


class _WatchedReplay(Replay):
    """All who need the scout wait for whoever has it."""

    def survey(self, iteration: int, deadline: float) -> None:
        if not self.is_complete and self.surveyed < iteration:
            with holding(self):
                super().survey(iteration, deadline)


class RunCache:
    def __init__(self, start: Callable[..., Search]) -> None:
        self._start = start
        self._runs = _WatchedCache[Replay](_RUN_BYTES, _run_bytes, Replay.shrink)
        self._in_use = WeakValueDictionary[Hashable, Replay]()
        self.weigh = self._runs.weigh

    def replay(self, view: View) -> Replay:
        """A run that was evicted while someone still works on it comes back with its progress."""
        key = run_key(view)

        def make() -> Replay:
            replay = self._in_use.get(key)
            if replay is None:
                replay = _WatchedReplay(self._start(view, record=True))
                self._in_use[key] = replay
            return replay

        return self._runs.get(key, make)

    def find(self, view: View) -> Replay | None:
        """Unlike making a run, this calls none of users' code."""
        return self._runs.find(run_key(view))


class ServerState:
    def __init__(self, served: Served | None = None, lessons: dict[str, Lesson] | None = None) -> None:
        self.served = served or Served()
        self._first_policy = next(iter(self.served.formulas), None)
        self.lessons = lessons or {}
        self.throttle = Throttle()
        # A queue for each kind of heavy work, since only runs can be paused for one another.
        self.run_queue = WorkQueue(self.throttle)
        self.export_queue = WorkQueue(self.throttle)
        self.solver_queue = WorkQueue(self.throttle, runs_a_solver=True)
        self.study_queue = WorkQueue(self.throttle, runs_a_solver=True)
        self._taught: dict[InstanceRef, Problem] = {}
        for lesson in self.lessons.values():
            for scene in lesson.scenes:
                self._taught[scene.instance] = scene.problem
        self._instances = Cache[Problem](_INSTANCE_BYTES, _instance_bytes)
        self._references = _WatchedCache[dict[str, Number]](_MOST_SMALL_ENTRIES, lambda references: 1)
        self.parts = _WatchedCache[Part](_PART_BYTES, _part_bytes)
        self.frames = Cache[Drawing](_FRAME_BYTES, _drawing_bytes)
        self.study_rows = Cache[tuple[str, int]](_STUDY_BYTES, _slice_bytes)
        self._optima = Cache[tuple[int, ...]](_MOST_SMALL_ENTRIES, lambda values: 1)
        self.runs = RunCache(self.search)

    def opening_view(self) -> View:
        if self.served.problems:
            return self.view_of(InstanceRef(served=next(iter(self.served.problems))))
        return self.view_of(InstanceRef(builtin=next(iter(catalogue()))))

    def view_of(self, instance: InstanceRef) -> View:
        """An instance at its start, with the usual switches and a budget that suits its size."""
        if instance.builtin:
            settings = entry(instance.builtin).settings
        else:
            problem = self.problem(instance)
            settings = fresh_settings(problem, Settings.preset("paper", iterations=_first_budget(problem), seed=1))
        if self._first_policy:
            settings = settings.replace(policy=self._first_policy)
        return View(instance=instance, settings=settings, pseudocode=False)

    def add(self, text: str, problem: Problem | None = None) -> InstanceRef:
        """Take in an instance file's text, which may have been parsed already."""
        self._instances.get(fingerprint(text), lambda: problem or links.parse_instance(text))
        return links.reference_to(text)

    def take_in(self, problem: Problem) -> InstanceRef:
        """Offer any problem. For commands and programs, since it may be a user's code."""
        if is_storable(problem):
            return self.add(links.instance_text(problem), problem)
        return InstanceRef(served=self.served.add(problem))

    def problem(self, instance: InstanceRef) -> Problem:
        if instance.builtin is not None:
            return entry(instance.builtin).problem
        if instance.served is not None:
            return self.served.problem(instance.served)
        if instance in self._taught:
            return self._taught[instance]
        if instance.text is not None:
            return self._instances.get(fingerprint(instance.text), lambda: links.parse_instance(str(instance.text)))
        known = self._instances.find(instance.fingerprint)
        if known is None:
            raise InstanceMissing(str(instance.fingerprint))
        return known

    def view_held(self, held: Held | None) -> View:
        if not held:
            return self.opening_view()
        if text := held.get("text"):
            self.add(text)
        if link := held.get("link"):
            return links.decode(link)
        return self.opening_view()

    def problem_held(self, held: Held | None) -> Problem:
        try:
            return self.problem(self.view_held(held).instance)
        except InstanceMissing:
            raise InputError("This browser does not hold that large instance. Open its file first.") from None

    def references(self, instance: InstanceRef) -> dict[str, Number]:
        return self._references.get(instance, lambda: quick_references(self.problem(instance)))

    def optimum(self, instance: InstanceRef) -> tuple[int, ...]:
        """The values of an optimal solution. Raises Unfinished while the solver is at it."""
        problem = self.problem(instance)

        def solve(job: Job) -> tuple[int, ...]:
            return optimal_values(problem, _EXACT_SECONDS, job.should_stop)

        return self._optima.get(instance, lambda: self.solver_queue.result(instance, solve))

    def search(self, view: View, *, record: bool = False) -> Search:
        """The view's run, not yet started."""
        problem = self.problem(view.instance)
        settings = self.served.completed(view.settings)
        if not (view.shows_bounds or settings.pruning):
            problem = problem.without_bounds()
        most = links.most_iterations(problem)
        if view.budget > most:
            raise InputError(f"On this instance a page runs at most {most:,} iterations. For more, use mcts-viz solve.")
        return Search(
            problem, settings, record=record, choices=view.choices, clock=view.clock, memory_limit=PAGE_TREE_BYTES
        )


def run_key(view: View) -> Hashable:
    """Views with the same key show the same run."""
    return view.instance, view.settings, view.choices, view.clock, view.shows_bounds


def _first_budget(problem: Problem) -> int:
    if problem.variables <= 10:
        budget = 200
    elif problem.variables <= 100:
        budget = 2_000
    else:
        budget = 10_000
    return min(budget, links.most_iterations(problem))


def _part_bytes(part: Part) -> int:
    """A guess. A part holds its content as objects, and as JSON too."""
    return 1_000 + 4 * len(part.json)


def _slice_bytes(study_slice: tuple[str, int]) -> int:
    """A guess, with room for the key."""
    rows, _ = study_slice
    return 2_000 + len(rows)


def _drawing_bytes(drawing: Drawing) -> int:
    return sum(len(part.json) for part in drawing.parts.values())


def _run_bytes(replay: Replay) -> int:
    return replay.size_in_bytes() + _instance_bytes(replay.problem)


def _instance_bytes(problem: Problem) -> int:
    return _ENTRY_BYTES + _BYTES_PER_VARIABLE * problem.variables + problem.table_bytes()
