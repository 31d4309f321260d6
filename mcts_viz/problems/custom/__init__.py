"""A user's own problem, written as one plain Python class."""

from ...registry.kind import Kind, UserCode
from ...views.pictures import Pictures
from .examining.check import check_report
from .model import CustomProblem, load_class
from .pictures import picture
from .storage import CustomStorage
from .words import CustomWording

KIND = Kind(
    problem=CustomProblem,
    wording=CustomWording,
    parts=[Pictures(picture=picture)],
    storage=CustomStorage,
    user_code=UserCode(CustomProblem, load_class, check_report),
)
