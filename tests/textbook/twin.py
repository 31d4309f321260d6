"""A textbook search that is set up like one of the engine's, and gets the same random draws."""

from random import Random

from mcts_viz import Knapsack, Settings, textbook
from mcts_viz.search.engine.random import random_below, seeded
from mcts_viz.studies.plan import PAPER_VARIANTS

CLASSIC = Settings.preset("classic", untried_first=True)
VARIANTS = {"classic": CLASSIC}
for number, switches in PAPER_VARIANTS.items():
    VARIANTS[number] = Settings.preset("paper", **switches)


class Draws:
    """The engine has two streams: its own for choices among children and random rollouts, and a `Random` that it
    hands to a class's heuristic. Whatever a heuristic rollout draws comes from the second."""

    def __init__(self, settings):
        self.engines = seeded(settings.seed)
        self.heuristics = Random(settings.seed) if settings.heuristic else None

    def choice(self, options):
        is_among_children = hasattr(options[0], "visits")
        if self.heuristics and not is_among_children:
            return self.heuristics.choice(options)
        return options[random_below(self.engines, len(options))]

    def random(self):
        return self.heuristics.random()


def twin_of(search, plain, module=textbook):
    """`plain` is the search's problem as a plain class. The search must not have begun."""
    settings = search.settings
    twin = module.MCTS(
        plain,
        random=Draws(settings),
        exploration=settings.exploration,
        lottery=not settings.untried_first,
        strict=not settings.forgiving,
        domain_reduction=settings.domain_reduction,
        heuristic=settings.heuristic,
        pruning=settings.pruning,
        rank=settings.policy == "rank",
        beam=settings.beam,
        beam_width=settings.beam_width,
        beam_depth=search.problem.variables,
    )
    if isinstance(search.problem, Knapsack):  # the engine knows beforehand that the empty one is a solution
        twin.best = 0
        twin.solution = [0] * search.problem.variables
    return twin


def address_of(search, node):
    """Of a textbook node, in the engine's values. A built-in problem's moves are those values already."""
    if search.problem.kind != "custom":
        return tuple(node.path())
    if node.parent is None:
        return ()
    return (*address_of(search, node.parent), node.parent.children.index(node))


def nodes_of(root):
    nodes = [root]
    for node in nodes:
        nodes += node.children
    return nodes
