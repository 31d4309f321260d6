"""Two kinds of cache that threads can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, Generic, NamedTuple, TypeVar

Value = TypeVar("Value")
_ALWAYS_KEPT = 2  # the entries that were used last, however large


class cached_property(Generic[Value]):
    """Python 3.11's own holds one lock for all instances, so one user's long run would stall everyone."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        computed = self._compute(instance)
        # Python finds the stored value first from now on. If two threads computed one, both get the earlier.
        stored: Value = instance.__dict__.setdefault(self._compute.__name__, computed)
        return stored


class _Entry(NamedTuple, Generic[Value]):
    value: Value
    size: int


class Cache(Generic[Value]):
    """Least recently used entries go first, once their sizes add up past the limit. The last two always stay.

    Before any entry goes, `shrink` is tried on each, in the same order.
    """

    def __init__(self, limit: int, size: Callable[[Value], int], shrink: Callable[[Value], None] | None = None) -> None:
        self._limit = limit
        self._size = size
        self._shrink = shrink
        self._entries: OrderedDict[Hashable, _Entry[Value]] = OrderedDict()
        self._making: dict[Hashable, Future[Value]] = {}
        self._total = 0
        self._lock = threading.RLock()

    def find(self, key: Hashable) -> Value | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key].value

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Threads that ask for one missing entry together share one call of `make`, and what it raises."""
        with self._lock:
            known = self.find(key)
            if known is not None:
                return known
            is_being_made = key in self._making
            if not is_being_made:
                self._making[key] = Future()
            making = self._making[key]
        if is_being_made:
            return making.result()
        try:
            # Made outside the lock, so that one slow entry holds up no other.
            value = make()
            with self._lock:
                self._entries[key] = _Entry(value, size=0)
                self.weigh(key)
        except BaseException as error:
            making.set_exception(error)
            raise
        finally:
            with self._lock:
                del self._making[key]
        making.set_result(value)
        return value

    def weigh(self, key: Hashable) -> None:
        """Measure an entry that may have grown."""
        with self._lock:
            if key in self._entries:
                self._measure(key)
            self._shrink_older()
            self._drop_older()

    def _shrink_older(self) -> None:
        if self._shrink is None or self._total <= self._limit:
            return
        for key in list(self._entries)[:-_ALWAYS_KEPT]:
            if self._total > self._limit:
                self._shrink(self._entries[key].value)
                self._measure(key)

    def _drop_older(self) -> None:
        while len(self._entries) > _ALWAYS_KEPT and self._total > self._limit:
            _, oldest = self._entries.popitem(last=False)
            self._total -= oldest.size

    def _measure(self, key: Hashable) -> None:
        before = self._entries[key]
        size = self._size(before.value)
        self._entries[key] = _Entry(before.value, size)
        self._total += size - before.size
