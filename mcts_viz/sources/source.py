"""A class or function in a user's file, with all the user's code that it can come to run."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..usercode import located
from .importer import IMPORTER
from .modules import Module, own_files_behind, with_imports

# What running each file imported. A file runs once, so loading it again would not tell.
_imported_by: dict[str, dict[str, Module]] = {}


@dataclass(frozen=True)
class Source:
    """`modules` are by their import names, and include the file itself."""

    path: str
    name: str
    modules: dict[str, Module]

    @property
    def target(self) -> str:
        return f"{self.path}:{self.name}"

    @property
    def text(self) -> bytes:
        return self.modules[_module_name(self.path)].text

    def imported(self) -> dict[str, Module]:
        """Without the file itself."""
        return {name: module for name, module in self.modules.items() if name != _module_name(self.path)}

    def install(self) -> None:
        """Make imports in this process give the modules as they were read."""
        with IMPORTER.lock:
            IMPORTER.look_in(str(Path(self.path).parent))
            IMPORTER.offer(self.modules)

    def member(self) -> Any:
        """In any process, whatever has become of the files. The file runs only the first time."""
        for module in self.modules.values():
            if module.is_loaded_by_path and not module.is_current():
                raise InputError(f"{module.file} was changed after it was first loaded. Start again.")
        with IMPORTER.lock:
            self.install()
            return getattr(_run(self.path), self.name, None)

    def changes_the_search_path(self) -> bool:
        return any(b"sys.path" in module.text for module in self.modules.values())

    def note_files_loaded_by_path(self, *holders: object) -> None:
        """Such as with runpy. No import shows those, but the modules or the `holders` keep what they define."""
        values: list[object] = []
        imported = [sys.modules.get(name) for name in self.modules]
        for holder in (*holders, *imported):
            values += getattr(holder, "__dict__", {}).values()
        known = {Path(module.file).resolve() for module in self.modules.values() if module.file}
        for file in own_files_behind(values):
            path = Path(file).resolve()
            if path not in known:
                self.modules[self._name_for(path)] = Module(str(path), path.read_bytes(), is_loaded_by_path=True)

    def _name_for(self, path: Path) -> str:
        """The way to it from the class's file, without steps up, so that the project can move."""
        is_on_the_same_drive = path.anchor == Path(self.path).anchor
        shared_folder = os.path.commonpath([path, self.path]) if is_on_the_same_drive else path.anchor
        return path.relative_to(shared_folder).with_suffix("").as_posix()

    @contextmanager
    def noting_imports(self) -> Iterator[None]:
        """Around the first use of the user's code, which may extend sys.path or compute a module's name."""
        with IMPORTER.lock:
            with IMPORTER.noting(self.modules):
                yield
            self.modules.update(with_imports(self.modules, IMPORTER.modules, str(Path(self.path).parent)))
            IMPORTER.modules |= self.modules


def load_member(target: str, advice: str) -> tuple[Any, Source]:
    """Read and run `file.py:name`. Gives what the file calls so, or None, and its source."""
    file, _, name = target.rpartition(":")
    path = Path(file).resolve()
    if not path.is_file() or path.suffix != ".py":
        raise InputError(f"There is no Python file {file!r}. {advice}" if file else advice)
    module_name = _module_name(str(path))
    itself = {module_name: Module(str(path), path.read_bytes())}
    with IMPORTER.lock:
        IMPORTER.look_in(str(path.parent))
        IMPORTER.forget_edited()
        IMPORTER.make_way_for(with_imports(itself, {}, str(path.parent)))
        IMPORTER.modules |= itself
        has_run = module_name in sys.modules and module_name in _imported_by
        modules = _imported_by[module_name] if has_run else itself
        source = Source(str(path), name, dict(modules))
        with source.noting_imports():
            module = _run(source.path)
        source.note_files_loaded_by_path()
        _imported_by[module_name] = dict(source.modules)
    return getattr(module, name, None), source


def _module_name(path: str) -> str:
    mark = digest(path.encode(errors="surrogateescape"))
    return f"mcts_viz_problem_{mark[:12]}"


def _run(path: str) -> Any:
    try:
        return __import__(_module_name(path))  # import_module would put a frame of its own into the traceback
    except (Exception, SystemExit) as error:
        raise located(error, Path(path).name) from error


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:32]
