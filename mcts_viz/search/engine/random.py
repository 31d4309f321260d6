"""A small fast counting generator (Doty-Humphrey's sfc32), the same compiled and uncompiled."""

import hashlib

import numpy as np

from .arrays import Array
from .compiling.jit import jitable

_MASK = 2**32 - 1


def seeded(seed: int) -> Array:
    digest = hashlib.sha256(str(seed).encode()).digest()
    return np.frombuffer(digest[:16], "<u4").astype(np.int64)


@jitable
def random_below(random: Array, limit: int) -> int:
    """A whole number from 0 to `limit` − 1, for a limit below 2^31."""
    return (random_bits(random) * limit) >> 32


@jitable
def random_bits(random: Array) -> int:
    """32 of them."""
    result = (random[0] + random[1] + random[3]) & _MASK
    random[3] = (random[3] + 1) & _MASK
    random[0] = random[1] ^ (random[1] >> 9)
    random[1] = (random[2] + (random[2] << 3)) & _MASK
    random[2] = (((random[2] << 21) | (random[2] >> 11)) + result) & _MASK
    return result
