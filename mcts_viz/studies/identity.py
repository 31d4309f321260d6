"""Which code of the user's a study runs, as study.json records it. No record depends on where the files are."""

from collections.abc import Iterator
from pathlib import Path

from pydantic import BaseModel

from ..errors import InputError, excerpt
from ..quantities import listed
from ..registry.kind import storage_of
from ..sources.data import DataFile
from ..sources.modules import Module
from ..sources.source import Source, digest
from .plan import Plan


class Identity(BaseModel):
    """A class or function by its name, and hashes of its file, of the own modules that it imports and of its data."""

    name: str
    file: str
    modules: dict[str, str]
    data: str | None = None


class Code(BaseModel):
    """By the names of the instances and formulas."""

    instances: dict[str, Identity] = {}
    formulas: dict[str, Identity] = {}


def code_of(plan: Plan) -> Code:
    _check_one_version(plan)
    code = Code()
    for name, problem in plan.instances.items():
        storage = storage_of(problem)
        if source := storage.code():
            code.instances[name] = _identity(source, storage.data())
    for formula in plan.formulas:
        if formula.code:
            code.formulas[str(formula)] = _identity(formula.code)
    return code


def _identity(source: Source, data: DataFile | None = None) -> Identity:
    modules = {}
    for name, module in source.imported().items():
        if module.file:
            modules[_file_name(name, module)] = digest(module.text)
    data_digest = None
    if data and data.content is not None:
        data_digest = digest(data.content)
    return Identity(name=source.name, file=digest(source.text), modules=dict(sorted(modules.items())), data=data_digest)


def _file_name(import_name: str, module: Module) -> str:
    stem = import_name.replace(".", "/")
    is_package = bool(module.folders)
    return f"{stem}/__init__.py" if is_package else f"{stem}.py"


def _check_one_version(plan: Plan) -> None:
    """A worker has one module under each name, so all of a plan's code must agree on what that is."""
    sources = [formula.code for formula in plan.formulas]
    sources += [storage_of(problem).code() for problem in plan.instances.values()]
    seen: dict[str, Module] = {}
    for source in sources:
        if source is None:
            continue
        for name, module in source.modules.items():
            first = seen.setdefault(name, module)
            if first.text == module.text:
                continue
            if first.file == module.file:
                raise InputError(f"{module.file} was changed while the study was reading it. Start it again.")
            raise InputError(f"{first.file} and {module.file} are both imported as {name}. Rename one of them.")


def changes(stored: Code, now: Code, plan: Plan) -> Iterator[str]:
    """Each completes 'a study in which ...'."""
    yield from _changed_classes(stored, now, plan)
    yield from _changed_formulas(stored, now, plan)


def _changed_classes(stored: Code, now: Code, plan: Plan) -> Iterator[str]:
    for name, identity in now.instances.items():
        storage = storage_of(plan.instances[name])
        source = storage.code()
        assert source is not None
        if name in stored.instances:
            if how := _difference(stored.instances[name], identity, source):
                yield f"instance {excerpt(name)} was different: {how}"
            elif stored.instances[name].data != identity.data:
                yield f"instance {excerpt(name)} was different: its data file has changed"
        elif stored.instances:
            # A further data file is welcome, but only for the same code.
            differences = [_difference(other, identity, source) for other in stored.instances.values()]
            if all(differences):
                yield f"the code was different: {differences[0]}"


def _changed_formulas(stored: Code, now: Code, plan: Plan) -> Iterator[str]:
    for formula in plan.formulas:
        name = str(formula)
        if not formula.code or name not in stored.formulas:
            continue
        if how := _difference(stored.formulas[name], now.formulas[name], formula.code):
            yield f"the formula {name} was different: {how}"


def _difference(old: Identity, new: Identity, source: Source) -> str | None:
    if old.name != new.name:
        return f"it was made with {old.name}, not {new.name}"
    edited = []
    if old.file != new.file:
        edited.append(Path(source.path).name)
    for name, old_digest in old.modules.items():
        if name in new.modules and new.modules[name] != old_digest:
            edited.append(name)
    if edited:
        verb = "has" if len(edited) == 1 else "have"
        return f"{listed(edited)} {verb} changed"
    if added := sorted(new.modules.keys() - old.modules.keys()):
        return f"it did not import {listed(added)}"
    if lost := sorted(old.modules.keys() - new.modules.keys()):
        return f"it also imported {listed(lost)}"
    return None
