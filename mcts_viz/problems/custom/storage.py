"""A user's class in files: they can only point to its source."""

import inspect
from pathlib import Path

from ...errors import InputError
from ...usercode import content_hash, loading_expression
from ..storage import Script, Storage
from .model import CustomProblem
from .openspiel import PREFIX


class CustomStorage(Storage[CustomProblem]):
    def fields(self) -> dict[str, object]:
        raise InputError("A problem of your own is a Python class, which no instance file can hold.")

    def identity(self) -> str | None:
        if self.problem.source is None:
            return None
        target, data_file = self.problem.source
        if target.startswith(PREFIX):
            return target
        return content_hash(inspect.getfile(type(self.problem.definition)), data_file)

    def data_file(self) -> str | None:
        return self.problem.source and self.problem.source[1]

    def script(self) -> Script:
        if self.problem.source is None:
            return Script("CustomProblem", f"problem = CustomProblem({self.problem.rules.title}())  # as you made it")
        target, data_file = self.problem.source
        if target.startswith(PREFIX):
            return Script("load", f"problem = load({target!r})")
        argument = repr(Path(data_file).name) if data_file else ""
        return Script("CustomProblem", f"problem = CustomProblem({loading_expression(target)}({argument}))")
