"""Random numbers that are the same compiled and uncompiled, and whose state is an array that can be copied.

This is Doty-Humphrey's small fast counting generator, sfc32. Its state is three words of 32 bits and a counter.
"""

import hashlib

import numpy as np

from .arrays import Array
from .compiling.jit import jitable

_A, _B, _C, _COUNTER = range(4)
_LOW_32_BITS = 2**32 - 1


def seeded(seed: int) -> Array:
    """A generator's first state. The hash makes neighbouring seeds unlike each other."""
    digest = hashlib.sha256(str(seed).encode()).digest()
    words = np.frombuffer(digest, "<u4", count=4)
    return words.astype(np.int64)  # wide enough that no step overflows


@jitable
def random_below(random: Array, limit: int) -> int:
    """A whole number from 0 to `limit` − 1, for a limit below 2^31."""
    # The bits divided by 2^32 are a fraction below 1. This is that fraction of the limit, rounded down.
    return (random_bits(random) * limit) >> 32


@jitable
def flip_coin(random: Array) -> bool:
    return random_below(random, 2) == 1


@jitable
def random_bits(random: Array) -> int:
    """32 random bits. The shifts are those of the published generator."""
    a, b, c, counter = random[_A], random[_B], random[_C], random[_COUNTER]
    result = (a + b + counter) & _LOW_32_BITS
    rotated = (c << 21) | (c >> 11)
    random[_A] = b ^ (b >> 9)
    random[_B] = (c + (c << 3)) & _LOW_32_BITS
    random[_C] = (rotated + result) & _LOW_32_BITS
    random[_COUNTER] = (counter + 1) & _LOW_32_BITS
    return result
