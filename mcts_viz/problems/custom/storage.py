"""A user's class in files: they can only point to its source."""

import inspect
from pathlib import Path

from ...errors import InputError
from ...registry.storage import Script, Storage
from ...sources.data import DataFile
from ...sources.source import Source, digest
from ...usercode import loading_expression
from .model import CustomProblem
from .openspiel import PREFIX


class CustomStorage(Storage[CustomProblem]):
    def fields(self) -> dict[str, object]:
        raise InputError("A problem of your own is a Python class, which no instance file can hold.")

    def identity(self) -> str | None:
        """OpenSpiel's name for it, or a hash of the file that defines the class and of the data."""
        problem = self.problem
        if problem.code is None:
            return problem.target
        made = type(problem.definition)
        defined_in = problem.code.modules.get(made.__module__)
        text = defined_in.text if defined_in else _installed_text(made)
        if problem.data and problem.data.content:
            text += problem.data.content
        return digest(text)

    def code(self) -> Source | None:
        return self.problem.code

    def data(self) -> DataFile | None:
        return self.problem.data

    def data_file(self) -> str | None:
        if self.problem.source is None:
            return None
        _, data_file = self.problem.source
        return data_file

    def script(self) -> Script:
        if self.problem.source is None:
            return Script("CustomProblem", f"problem = CustomProblem({self.problem.rules.title}())  # as you made it")
        target, data_file = self.problem.source
        if target.startswith(PREFIX):
            return Script("load", f"problem = load({target!r})")
        argument = repr(Path(data_file).name) if data_file else ""
        return Script("CustomProblem", f"problem = CustomProblem({loading_expression(target)}({argument}))")


def _installed_text(made: type) -> bytes:
    """The user's file may only import the class from a package."""
    try:
        return Path(inspect.getfile(made)).read_bytes()
    except (OSError, TypeError):
        return b""
