"""Finding the user's own modules that a file imports, without running any of them."""

import ast
import pkgutil
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib")).resolve()
_OUR_PACKAGE = Path(__file__).parents[1].resolve()
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}


class Module(NamedTuple):
    """A module as it was read. Only a package has `folders`, and one without an __init__.py has no `file`.

    One that `is_loaded_by_path` is not imported, so we cannot hand its loader the text that was read.
    """

    file: str | None
    text: bytes
    folders: tuple[str, ...] = ()
    is_loaded_by_path: bool = False

    def is_current(self) -> bool:
        if self.file is None:
            return all(Path(folder).is_dir() for folder in self.folders)
        return Path(self.file).is_file() and Path(self.file).read_bytes() == self.text


def read_own(name: str, folders: Sequence[str] | None = None) -> Module | None:
    """What `import name` would find, if that is the user's own. A submodule needs the folders of its package."""
    parts = name.split(".")
    if parts[0] in ("mcts_viz", "__main__", *sys.builtin_module_names):
        return None
    spec = PathFinder.find_spec(parts[-1], folders)
    if spec is None:
        return None
    inside = tuple(spec.submodule_search_locations or ())
    places = [spec.origin] if spec.origin else inside
    if any(_is_installed(place) for place in places):
        return None
    if spec.origin is None:
        return Module(None, b"", inside)
    if not spec.origin.endswith(".py"):
        return None
    return Module(spec.origin, Path(spec.origin).read_bytes(), inside)


def own_files_behind(values: Iterable[Any]) -> set[str]:
    """The user's files that define these values, or the values in them, as far as they are modules or code."""
    files = set()
    for value in values:
        is_from_run_path = type(value) is dict and "__file__" in value
        things = value.values() if is_from_run_path else [value]
        for thing in things:
            if type(thing) is ModuleType:
                files.add(vars(thing).get("__file__") or "")
            elif type(thing) is FunctionType:
                files.add(thing.__code__.co_filename)
    return {file for file in files if _is_own_file(file)}


def _is_own_file(file: str) -> bool:
    if not file.endswith(".py") or not Path(file).is_file():
        return False
    return not _is_installed(file) and not Path(file).resolve().is_relative_to(_OUR_PACKAGE)


def _is_installed(place: str) -> bool:
    path = Path(place).resolve()
    if path.is_relative_to(_STANDARD_LIBRARY):
        return True
    return any(folder in _PACKAGE_FOLDERS for folder in path.parts)


def _package_of(name: str) -> str:
    """'a.b' for 'a.b.c'. Empty for a module outside any package."""
    package, _, _ = name.rpartition(".")
    return package


def with_imports(modules: dict[str, Module], known: dict[str, Module], home: str) -> dict[str, Module]:
    """These and all own modules that they can come to import. A `known` one is not read again."""
    found = dict(modules)
    waiting = list(modules)

    def follow(name: str) -> None:
        package = _package_of(name)
        folders = None
        if package:
            follow(package)
            if package not in found:
                return
            folders = found[package].folders
        if name in found:
            return
        module = known.get(name) or read_own(name, folders)
        if module:
            found[name] = module
            waiting.append(name)

    def follow_all(start: str) -> None:
        """Every module whose name starts so."""
        package = _package_of(start)
        if package:
            follow(package)
            if package not in found:
                return
            entries = pkgutil.iter_modules(found[package].folders, prefix=f"{package}.")
        else:
            entries = pkgutil.iter_modules([home])
        for entry in entries:
            if entry.name.startswith(start):
                follow(entry.name)
                follow_all(f"{entry.name}.")

    while waiting:
        importer = waiting.pop()
        for name in _names_imported(importer, found[importer]):
            if name.endswith("*"):
                follow_all(name.removesuffix("*"))
            else:
                follow(name)
    return found


def _names_imported(name: str, module: Module) -> Iterator[str]:
    """Wherever in the file the import stands. A * stands for the part of a name that only running can tell."""
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(module.text)
    except (SyntaxError, ValueError):
        return  # importing it will say so, if it comes to that
    package = name if module.folders else _package_of(name)
    for node in ast.walk(tree):
        for written in _written_names(node):
            with suppress(ImportError):
                yield resolve_name(written, package)


def _written_names(node: ast.AST) -> list[str]:
    match node:
        case ast.Import(names=names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=module, names=names, level=level):
            origin = "." * level + (module or "")
            start = f"{origin}." if module else origin
            return [origin, *(start + alias.name for alias in names if alias.name != "*")]
        case ast.Call(func=ast.Name(id=called) | ast.Attribute(attr=called), args=[first, *rest]):
            if called not in ("import_module", "__import__"):
                return []
            written = _known_part(first)
            match [*rest, *(keyword.value for keyword in node.keywords)]:
                case [ast.Constant(value=str(package))] if written.startswith("."):
                    return [package + written]
            return [written]
    return []


def _known_part(name: ast.expr) -> str:
    match name:
        case ast.Constant(value=str(whole)):
            return whole
        case ast.JoinedStr(values=[ast.Constant(value=str(start)), *_]):
            return f"{start}*"
        case ast.BinOp(left=ast.Constant(value=str(start)), op=ast.Add()):
            return f"{start}*"
    return "*"
