"""Calling a user's Python from compiled code, at the cost of an ordinary call.

Numba's own ways (object mode, ctypes) take many times as long, and ctypes swallows exceptions.
"""

import copy
import traceback
from typing import Any, NamedTuple, Self

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic, overload

from .jit import OPTIONS

_NO_NOTES = np.zeros(0, np.int64)


class _Address(NamedTuple):
    address: int
    notes: Any


class Handle(_Address):
    """Compiled code sees only the address of `target`, which lives as long as its handle.

    If the target has an array of `notes`, both can read and write those.
    """

    target: Any

    def __new__(cls, target: object) -> Self:
        handle = super().__new__(cls, id(target), getattr(target, "notes", _NO_NOTES))
        handle.target = target
        return handle

    def __reduce__(self) -> tuple[Any, ...]:
        return Handle, (self.target,)

    def copy(self) -> Self:
        return type(self)(copy.copy(self.target))


def call(handle: Handle, method: str, *numbers: float) -> float:
    """The method must return a number, or None for 0. An exception in it comes out of the compiled code as it is."""
    answer = getattr(handle.target, method)(*numbers)
    return 0.0 if answer is None else float(answer)


def came_through_call(error: BaseException) -> bool:
    """For uncompiled code, which Ctrl-C can also stop between any two of its own lines."""
    return any(frame.f_code is call.__code__ for frame, _ in traceback.walk_tb(error.__traceback__))


@overload(call, prefer_literal=True, jit_options=OPTIONS | {"forceinline": True}, strict=False)
def _compiled_call(handle: Any, method: Any, *numbers: Any) -> Any:
    if isinstance(method, numba.types.StringLiteral):
        return lambda handle, method, *numbers: _call_method(handle.address, method, numbers)
    return None


@intrinsic(prefer_literal=True)
def _call_method(typing: Any, address: Any, method: Any, numbers: Any) -> Any:
    """The same as `call`, written as the machine instructions that use Python's C interface."""

    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        given_address, _, given_numbers = given
        python = context.get_python_api(builder)
        lock = python.gil_ensure()

        unpacked = cgutils.unpack_tuple(builder, given_numbers)
        boxed = [_as_object(python, builder, number, kind) for number, kind in zip(unpacked, numbers, strict=True)]
        target = builder.inttoptr(given_address, python.pyobj)
        name = _interned(python, builder, method.literal_value)
        invoke = _c_function(builder, "PyObject_CallMethodObjArgs", python.pyobj, [python.pyobj] * 2, more=True)
        answer = builder.call(invoke, [target, name, *boxed, python.get_null_object()])
        for argument in boxed:
            python.decref(argument)

        has_raised = cgutils.is_null(builder, answer)
        with cgutils.if_unlikely(builder, has_raised):
            python.gil_release(lock)
            context.call_conv.return_exc(builder)

        result = cgutils.alloca_once_value(builder, context.get_constant(numba.float64, 0))
        with builder.if_then(builder.icmp_unsigned("!=", answer, python.borrow_none())):
            builder.store(python.float_as_double(answer), result)
        python.decref(answer)
        python.gil_release(lock)
        return builder.load(result)

    return numba.float64(address, method, numbers), generate


def _as_object(python: Any, builder: Any, number: Any, kind: Any) -> Any:
    if isinstance(kind, numba.types.Float):
        return python.float_from_double(python.context.cast(builder, number, kind, numba.float64))
    return python.long_from_longlong(python.context.cast(builder, number, kind, numba.int64))


def _interned(python: Any, builder: Any, text: str) -> Any:
    """A Python string that is made on first use, since cached machine code cannot hold an address."""
    slot = cgutils.add_global_variable(builder.module, python.pyobj, builder.module.get_unique_name(f"name.{text}"))
    slot.linkage = "internal"
    slot.initializer = python.get_null_object()
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(slot))):
        make = _c_function(builder, "PyUnicode_InternFromString", python.pyobj, [python.cstring])
        builder.store(builder.call(make, [python.context.insert_const_string(builder.module, text)]), slot)
    return builder.load(slot)


def _c_function(builder: Any, name: str, returned: Any, parameters: list[Any], *, more: bool = False) -> Any:
    return cgutils.get_or_insert_function(builder.module, cgutils.ir.FunctionType(returned, parameters, more), name)
