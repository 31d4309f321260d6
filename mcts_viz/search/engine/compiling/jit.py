"""Compiling engine code for a kernel, and keeping the result."""

import hashlib
import inspect
import threading
import types
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import caching, event
from numba.extending import overload_method, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Nothing in the engine allocates, so reference counting would be pure overhead.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_kernel_classes: set[type] = set()
_exposed_names: set[str] = set()
_lock = threading.Lock()
# The functions whose machine code could not be stored, so that the next process compiles them again.
uncached: set[str] = set()


def jitable(function: Function) -> Function:
    """Let compiled code call this function. Called from Python, it stays Python."""
    register_jitable(**OPTIONS, forceinline=True)(function)
    return function


def jitable_methods(kernel_class: Class) -> Class:
    """Let compiled code call the methods of this NamedTuple of arrays."""
    _kernel_classes.add(kernel_class)
    for name, member in vars(kernel_class).items():
        if inspect.isfunction(member) and not name.startswith("_"):
            _expose(name, inspect.signature(member))
    return kernel_class


def _expose(name: str, signature: inspect.Signature) -> None:
    # Numba keeps one overload per name for all named tuples, so that one picks the class's method.
    if name in _exposed_names:
        return
    _exposed_names.add(name)

    def choose(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, name, None) if self.instance_class in _kernel_classes else None

    choose.__signature__ = signature  # type: ignore[attr-defined]
    options = OPTIONS | {"forceinline": True}
    overload_method(numba.types.BaseNamedTuple, name, jit_options=options, strict=False)(choose)


def is_compilable(kernel: object) -> bool:
    return type(kernel) in _kernel_classes and not numba.config.DISABLE_JIT


def runs_in_parallel(kernel: object) -> bool:
    """Whether its searches leave the interpreter to other threads."""
    return is_compilable(kernel) and not getattr(kernel, "calls_python", False)


def compiled(function: Function, kernel: object) -> Function:
    """`function` as machine code for this kind of kernel, or as it is if the kernel cannot be compiled."""
    if not is_compilable(kernel):
        return function
    with _lock:
        kernel_class: Any = type(kernel)
        dispatcher: Function = _dispatcher(function, kernel_class)
    return dispatcher


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Calls `notify` whenever the compiler starts on a function, but not when the cache has it."""

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            notify()

        def on_end(self, ended: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _ForgivingCache(caching.FunctionCache):
    """A cache only saves time, so a damaged file or a full disk must cost no more than that."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception:  # saving reads the index first, which may be damaged and read-only
            uncached.add(result.fndesc.qualname)


@cache
def _dispatcher(function: Any, kernel_class: Any) -> Any:
    # Numba's cache is filed under the function's name and misses edits to callees in other files,
    # so the name carries a hash of every source that goes in.
    twin = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{function.__name__}_{kernel_class.__name__}_{_source_hash(kernel_class)}"
    # To take the interpreter back for each call into Python would mean to wait for it each time.
    dispatcher = numba.njit(nogil=not getattr(kernel_class, "calls_python", False), **OPTIONS)(twin)
    try:
        dispatcher._cache = _ForgivingCache(twin)
    except RuntimeError:  # none of Numba's cache folders is writable
        uncached.add(twin.__qualname__)
    return dispatcher


def _source_hash(kernel_class: type) -> str:
    beside = (
        path for path in Path(inspect.getfile(kernel_class)).parent.glob("*.py") if b"@jitable" in path.read_bytes()
    )
    sources = [*sorted(Path(__file__).parents[1].rglob("*.py")), *sorted(beside)]
    content = numba.__version__.encode() + b"".join(path.read_bytes() for path in sources)
    return hashlib.sha256(content).hexdigest()[:12]
