"""The one-sided Wilcoxon signed-rank test, and Holm's correction.

The p is SciPy's. Its own function tries every sign pattern when ranks tie, which takes a second per test.
"""

import math
from collections.abc import Sequence

import numpy as np

# Up to these sample sizes p is exact, and beyond them from the normal approximation.
_MOST_EXACT, _MOST_EXACT_WITH_TIES = 50, 13


def advantages(pairs: Sequence[tuple[float, float]]) -> np.ndarray:
    """By how much the first gap of each pair is smaller. No solution loses by more than any solution does."""
    largest = 2 * max((gap for pair in pairs for gap in pair if gap < math.inf), default=0.0) + 1

    def advantage(ours: float, theirs: float) -> float:
        if ours == theirs:
            return 0.0
        # Equal differences must rank as ties, whatever the last bits of the subtraction.
        return float(f"{max(-largest, min(theirs - ours, largest)):.9e}")

    return np.array([advantage(*pair) for pair in pairs])


def one_sided_p(differences: np.ndarray) -> float:
    """The chance of a sum of positive ranks this high, if each sign were a coin flip. Zeros are left out."""
    untied = differences[differences != 0]
    _, group, sizes = np.unique(abs(untied), return_inverse=True, return_counts=True)
    # Equal sizes share their mean rank. Doubled, that is a whole number.
    ranks = (2 * np.cumsum(sizes) - sizes + 1)[group]
    observed = int(ranks[untied > 0].sum())
    if len(untied) > (_MOST_EXACT if len(sizes) == len(untied) else _MOST_EXACT_WITH_TIES):
        mean, variance = ranks.sum() / 2, (ranks.astype(float) ** 2).sum() / 4
        return math.erfc((observed - mean) / math.sqrt(2 * variance)) / 2
    chances = np.ones(1)  # of each sum
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return float(chances[observed:].sum())


def holm(p_values: Sequence[float]) -> list[float]:
    corrected, floor = [0.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        corrected[index] = floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[index]))
    return corrected
