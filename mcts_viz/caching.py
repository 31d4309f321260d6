"""Two kinds of cache that threads can share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


class cached_property(Generic[Value]):
    """Python 3.11's own holds one lock for all instances, so one user's long run would stall everyone."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value: Value = instance.__dict__.setdefault(self._compute.__name__, self._compute(instance))
        return value


class Cache(Generic[Value]):
    """Least recently used entries go first, once their sizes add up past the limit. The last two always stay."""

    def __init__(self, limit: int, size: Callable[[Value], int]) -> None:
        self._limit, self._size = limit, size
        self._entries: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._total = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        # Made outside the lock, so that one slow entry holds up no other.
        made = make()
        with self._lock:
            value = self._entries.setdefault(key, (made, 0))[0]
        self.weigh(key)
        return value

    def weigh(self, key: Hashable) -> None:
        """Measure an entry that may have grown."""
        with self._lock:
            if key in self._entries:
                value, before = self._entries[key]
                size = self._size(value)
                self._entries[key] = (value, size)
                self._total += size - before
            while len(self._entries) > 2 and self._total > self._limit:
                self._total -= self._entries.popitem(last=False)[1][1]
