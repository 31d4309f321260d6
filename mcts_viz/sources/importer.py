"""Importing users' modules from the text that was read, and never from a later file or a stale .pyc."""

import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import invalidate_caches
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from .modules import Module, read_own


class _TextLoader(SourceLoader):
    """Python uses no .pyc with a loader that cannot tell when its file was changed."""

    def __init__(self, file: str, text: bytes) -> None:
        self._file = file
        self._text = text

    def get_filename(self, fullname: str) -> str:
        return self._file

    def get_data(self, path: str) -> bytes:
        return self._text if path == self._file else Path(path).read_bytes()


class Importer(MetaPathFinder):
    """Python has one module of each name. `replacements` counts how often one had to give way to another."""

    def __init__(self) -> None:
        self.modules: dict[str, Module] = {}
        self.replacements = 0
        self.lock = threading.RLock()
        self._folders: list[str] = []
        self._imported: set[str] = set()
        self._noted: dict[str, Module] | None = None

    def look_in(self, folder: str) -> None:
        """After the installed packages, but before the folders of files that were loaded earlier."""
        if self not in sys.meta_path:
            sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
        if folder not in sys.path or folder in self._folders:
            earlier = [other for other in self._folders if other != folder]
            self._folders = [folder, *earlier]
            sys.path[:] = [entry for entry in sys.path if entry not in self._folders] + self._folders
        invalidate_caches()

    def offer(self, modules: dict[str, Module]) -> None:
        """From now on, these names mean these texts."""
        self.make_way_for(modules)
        for name in modules.keys() - self.modules.keys():
            sys.modules.pop(name, None)  # if Python has imported it, nobody knows from which text
        self.modules |= modules

    def make_way_for(self, modules: dict[str, Module]) -> None:
        taken = modules.keys() & self.modules.keys()
        self._forget([name for name in taken if modules[name] != self.modules[name]])

    def forget_edited(self) -> None:
        self._forget([name for name, module in self.modules.items() if not module.is_current()])

    def _forget(self, names: list[str]) -> None:
        if not names:
            return
        self.replacements += 1
        for name in names:
            del self.modules[name]
        # All must run again, since an unchanged module may hold on to parts of a changed one.
        while self._imported:
            sys.modules.pop(self._imported.pop(), None)

    @contextmanager
    def noting(self, modules: dict[str, Module]) -> Iterator[None]:
        """Adds each own module that is imported meanwhile, by whatever means."""
        self._noted = modules
        try:
            yield
        finally:
            self._noted = None

    def find_spec(self, fullname: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        module = self.modules.get(fullname)
        if module is None and self._noted is not None:
            module = read_own(fullname, path)
        if module is None:
            return None
        if self._noted is not None:
            self._noted[fullname] = module
        self.modules[fullname] = module
        self._imported.add(fullname)
        loader = _TextLoader(module.file, module.text) if module.file else None
        spec = ModuleSpec(fullname, loader, origin=module.file)
        spec.has_location = module.file is not None
        spec.submodule_search_locations = list(module.folders) or None
        return spec


IMPORTER = Importer()
