"""All the glue to Numba. The rest of the engine is ordinary Python and also runs uncompiled."""

import hashlib
import inspect
import threading
import types
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.extending import overload_method, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Nothing in the engine allocates, so reference counting would be pure overhead.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_kernel_classes: set[type] = set()
_exposed_names: set[str] = set()
_lock = threading.Lock()


def jitable(function: Function) -> Function:
    """Let compiled code call this function. Called from Python, it stays Python."""
    register_jitable(**_OPTIONS, forceinline=True)(function)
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
    options = _OPTIONS | {"forceinline": True}
    overload_method(numba.types.BaseNamedTuple, name, jit_options=options, strict=False)(choose)


def is_compilable(kernel: object) -> bool:
    return type(kernel) in _kernel_classes


def compiled(function: Function, kernel: object) -> Function:
    """`function` as machine code for this kind of kernel, or as it is if the kernel cannot be compiled."""
    if not is_compilable(kernel):
        return function
    with _lock:
        kernel_class: Any = type(kernel)
        dispatcher: Function = _dispatcher(function, kernel_class)
    return dispatcher


def is_ready(function: Callable[..., Any], kernel: object) -> bool:
    """Whether calling `compiled(function, kernel)` will get by without the compiler."""
    dispatcher: Any = compiled(function, kernel)
    if dispatcher is function or dispatcher.signatures:
        return True
    return any(Path(dispatcher.stats.cache_path).glob(f"*{dispatcher.py_func.__qualname__}*.nbc"))


@cache
def _dispatcher(function: Any, kernel_class: Any) -> Any:
    # Numba's cache is filed under the function's name and misses edits to callees in other files,
    # so the name carries a hash of every source that goes in.
    twin = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{function.__name__}_{kernel_class.__name__}_{_source_hash(kernel_class)}"
    return numba.njit(cache=True, nogil=True, **_OPTIONS)(twin)


def _source_hash(kernel_class: type) -> str:
    sources = [*sorted(Path(__file__).parent.glob("*.py")), Path(inspect.getfile(kernel_class))]
    content = numba.__version__.encode() + b"".join(path.read_bytes() for path in sources)
    return hashlib.sha256(content).hexdigest()[:12]
