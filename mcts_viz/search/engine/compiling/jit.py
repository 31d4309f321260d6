"""Marking the functions and kernels that Numba may compile."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import overload_method, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
Class = TypeVar("Class", bound=type)

# Nothing in the engine allocates, so reference counting would be pure overhead.
OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_kernel_classes: set[type] = set()
_exposed_names: set[str] = set()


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
        if self.instance_class not in _kernel_classes:
            return None
        return getattr(self.instance_class, name, None)

    choose.__signature__ = signature  # type: ignore[attr-defined]
    options = OPTIONS | {"forceinline": True}
    overload_method(numba.types.BaseNamedTuple, name, jit_options=options, strict=False)(choose)


def is_compilable(kernel: object) -> bool:
    return type(kernel) in _kernel_classes and not numba.config.DISABLE_JIT


def runs_in_parallel(kernel: object) -> bool:
    """Whether its searches leave the interpreter to other threads."""
    return is_compilable(kernel) and not getattr(kernel, "calls_python", False)
