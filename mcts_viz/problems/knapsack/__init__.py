"""The 0-1 knapsack problem."""

from ...registry.kind import Kind
from ...search.engine.switches import Switch
from .bag import scene
from .exact import EXACT
from .files.pisinger import read_pisinger
from .files.reading import TABLE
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
    switches={
        "endgame": Switch(
            "Endgame table", "Rollouts finish from a table of the best packings of the items left.", affects="rollouts"
        )
    },
    menu_group="Knapsacks",
    wording=KnapsackWording,
    picture=picture,
    scene=scene,
    first_attempt=lambda knapsack: [LEAVE] * knapsack.variables,
    questions={"rollout": what_rollout, "takes": which_taken, "break": which_breaks},
    storage=KnapsackStorage,
    from_fields=from_fields,
    table=TABLE,
    text_readers=(read_pisinger,),
    generators=GENERATORS,
    exact=EXACT,
)
