"""The one-sided Wilcoxon signed-rank test, and Holm's correction.

Two variants have run the same cases. The test ranks the differences by size, and adds up the ranks of those that the
first variant won. If neither were better, each rank would count by the flip of a coin. The p is the chance that coins
give a sum this high.

It equals SciPy's p. SciPy's own function tries every pattern of flips when ranks tie, which takes a second per test.
"""

import math
from collections.abc import Sequence
from itertools import chain

import numpy as np

# Up to these sample sizes p is exact, and beyond them from the normal approximation.
_MOST_EXACT = 50
_MOST_EXACT_WITH_TIES = 13


def advantages(pairs: Sequence[tuple[float, float]]) -> np.ndarray:
    """By how much the first gap of each pair is smaller. No solution loses by more than any solution does."""
    finite_gaps = [gap for gap in chain.from_iterable(pairs) if gap < math.inf]
    beyond_all = 2 * max(finite_gaps, default=0.0) + 1

    def advantage(ours: float, theirs: float) -> float:
        if ours == theirs:
            return 0.0
        if theirs == math.inf:
            difference = beyond_all
        elif ours == math.inf:
            difference = -beyond_all
        else:
            difference = theirs - ours
        # Equal differences must rank as ties, whatever the last bits of the subtraction. So keep ten digits.
        return float(f"{difference:.9e}")

    return np.array([advantage(ours, theirs) for ours, theirs in pairs])


def one_sided_p(differences: np.ndarray) -> float:
    """The chance of a sum of positive ranks this high, if each sign were a coin flip. Zeros are left out."""
    nonzero = differences[differences != 0]
    ranks = _doubled_ranks(abs(nonzero))
    observed = int(ranks[nonzero > 0].sum())
    has_ties = len(np.unique(ranks)) < len(ranks)
    most_exact = _MOST_EXACT_WITH_TIES if has_ties else _MOST_EXACT
    if len(ranks) > most_exact:
        return _approximate_p(ranks, observed)
    return _exact_p(ranks, observed)


def _doubled_ranks(sizes: np.ndarray) -> np.ndarray:
    """The smallest has rank 1, and equal ones share their mean rank. Doubled, that is a whole number."""
    _, group_of, group_counts = np.unique(sizes, return_inverse=True, return_counts=True)
    last_ranks = np.cumsum(group_counts)
    first_ranks = last_ranks - group_counts + 1
    doubled_means: np.ndarray = first_ranks + last_ranks
    return doubled_means[group_of]


def _exact_p(ranks: np.ndarray, observed: int) -> float:
    chances = np.ones(1)  # of each sum. Before any flip, it is 0 for certain
    for rank in ranks:
        if_left_out = np.pad(chances, (0, rank))
        if_counted = np.pad(chances, (rank, 0))  # every sum moves up by the rank
        chances = (if_left_out + if_counted) / 2
    return float(chances[observed:].sum())


def _approximate_p(ranks: np.ndarray, observed: int) -> float:
    """A sum of many flips is close to normally distributed."""
    mean = ranks.sum() / 2
    variance = (ranks.astype(float) ** 2).sum() / 4
    return math.erfc((observed - mean) / math.sqrt(2 * variance)) / 2


def holm(p_values: Sequence[float]) -> list[float]:
    """Among many tests, some p is small by luck. So the smallest of n is multiplied by n, the next by n − 1, and so on.

    None ends up below one that was smaller before.
    """
    count = len(p_values)
    smallest_first = sorted(range(count), key=lambda index: p_values[index])
    corrected = [0.0] * count
    highest = 0.0
    for place, index in enumerate(smallest_first):
        multiplied = min(1.0, (count - place) * p_values[index])
        highest = max(highest, multiplied)
        corrected[index] = highest
    return corrected
