"""Quay crane scheduling."""

from ...registry.kind import Kind
from .baselines import HEURISTICS
from .exact import EXACT
from .generator import GENERATORS
from .model import Cranes
from .pictures import picture
from .quay import equal_blocks, scene
from .questions import when_free, which_waits
from .reading import TABLE
from .storage import CraneStorage, from_fields
from .switches import OWN_SWITCHES
from .words import CraneWording

KIND = Kind(
    problem=Cranes,
    example=lambda: Cranes([1], 1),
    switches=OWN_SWITCHES,
    menu_group="Quay cranes",
    wording=CraneWording,
    picture=picture,
    other_chart="By bay",
    scene=scene,
    first_attempt=equal_blocks,
    colours_values=True,
    questions={"earliest": when_free, "waits": which_waits},
    storage=CraneStorage,
    from_fields=from_fields,
    table=TABLE,
    generators=GENERATORS,
    heuristics=HEURISTICS,
    exact=EXACT,
)
