"""Quay crane scheduling."""

from ...lessons.question import Questions
from ...registry.kind import Kind
from ...views.pictures import Pictures
from .baselines import HEURISTICS
from .exact import EXACT
from .generator import GENERATORS
from .model import Cranes
from .pictures import picture
from .quay import equal_blocks, scene
from .questions import when_free, which_waits
from .reading import READER, TABLE
from .storage import CraneStorage, from_fields
from .words import CraneWording

KIND = Kind(
    problem=Cranes,
    example=lambda: Cranes([1], 1),
    parts=(
        Pictures(picture=picture, other_chart="By bay", scene=scene, first_attempt=equal_blocks, colours_values=True),
        Questions({"earliest": when_free, "waits": which_waits}),
        TABLE,
        READER,
    ),
    menu_group="Quay cranes",
    wording=CraneWording,
    storage=CraneStorage,
    from_fields=from_fields,
    generators=GENERATORS,
    heuristics=HEURISTICS,
    exact=EXACT,
)
