"""The 0-1 knapsack problem."""

from ...formats.reading.report import TextReader
from ...lessons.question import Questions
from ...registry.kind import Kind
from ...views.pictures import Pictures
from .bag import scene
from .exact import EXACT
from .files.pisinger import read_pisinger
from .files.reading import READER, TABLE
from .files.storage import KnapsackStorage, from_fields
from .generator import GENERATORS
from .kernel import LEAVE
from .model import Knapsack
from .pictures import picture
from .questions import what_rollout, which_breaks, which_taken
from .words import KnapsackWording

KIND = Kind(
    problem=Knapsack,
    example=lambda: Knapsack([1], [1], 1),
    parts=(
        Pictures[Knapsack](picture=picture, scene=scene, first_attempt=lambda knapsack: [LEAVE] * knapsack.variables),
        Questions({"rollout": what_rollout, "takes": which_taken, "break": which_breaks}),
        TABLE,
        READER,
        TextReader(read_pisinger),
    ),
    menu_group="Knapsacks",
    wording=KnapsackWording,
    storage=KnapsackStorage,
    from_fields=from_fields,
    generators=GENERATORS,
    exact=EXACT,
)
