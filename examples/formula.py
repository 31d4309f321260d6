"""A selection formula of your own: UCB1-Tuned (Auer, Cesa-Bianchi and Fischer, 2002)."""

from math import log, sqrt

from mcts_viz import Child, Parent


def ucb1_tuned(child: Child, parent: Parent) -> dict[str, float]:
    """UCB1 that explores a child less if its results hardly vary."""
    doubt = log(parent.visits) / child.visits
    variance_at_most = child.variance + sqrt(2 * doubt)
    return {"quality": child.quality, "bonus": parent.exploration * sqrt(doubt * min(0.25, variance_at_most))}
