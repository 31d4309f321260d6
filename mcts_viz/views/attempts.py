"""A solution made by hand: how it compares, and what the search did with it."""

from collections.abc import Callable, Mapping

from ..quantities import Number, counted, distance, number
from ..registry.kind import wording_of
from ..registry.references import objective_of
from ..search.problem import Problem
from ..search.readout.treeview import Address, Node
from ..search.snapshot import Reason
from .moment import Moment
from .text.inspector import closing_of
from .text.words import DRAW, average_text, capitalised, node_name, winner


def compared(problem: Problem, mine: Address, rivals: Mapping[str, Number | None]) -> dict[str, object]:
    """For the template: the user's result, and each rival's with how far the user is from it."""
    state = problem.state_after(mine)
    own = objective_of(problem, mine)
    rows = [(name, theirs, _standing(problem, own, theirs)) for name, theirs in rivals.items()]
    return {"own": own, "rows": rows, "violation": problem.violation(state) if own is None else ""}


def _standing(problem: Problem, own: Number | None, theirs: Number | None) -> str:
    if theirs is None:
        return "found nothing feasible"
    if own is None:
        return ""
    if own == theirs:
        return "yours is level"
    is_better = own > theirs if problem.maximise else own < theirs
    comparison = "better" if is_better else "worse"
    return f"yours is {number(distance(own, theirs))} {comparison}"


def deepest_in_tree(moment: Moment, mine: Address) -> Address:
    """As much of this path as the tree draws: its nodes, and one value more if that is in the domain."""
    below_root = moment.tree.follow(mine)[1:]
    built = mine[: len(below_root)]
    one_more = mine[: len(below_root) + 1]
    return one_more if moment.tree.find(one_more) else built


def what_became_of(moment: Moment, mine: Address, closing: Callable[[Node], Moment]) -> str:
    """`closing` gives the moment at which a node closed."""
    nodes = [moment.tree.node(number) for number in moment.tree.follow(mine)]
    if not nodes:
        return "The search has not begun."
    best = moment.found_best
    if best and best.values == mine:
        noun = wording_of(moment.problem).solution_noun
        return f"The search found this very {noun} in iteration {best.iteration:,}, and holds it as its best."
    held = _how_much_is_held(moment, nodes[-1].depth, len(mine))
    return f"{held} {_why_no_further(moment, mine, nodes, closing)}"


def _how_much_is_held(moment: Moment, held: int, choices: int) -> str:
    tree = "The search's latest tree" if moment.result.restarts else "The tree"
    if held == choices:
        return f"{tree} holds all of your choices."
    part = f"the first {held:,}" if held else "none"
    return f"{tree} holds {part} of your {counted(choices, 'choice')}."


def _why_no_further(moment: Moment, mine: Address, nodes: list[Node], closing: Callable[[Node], Moment]) -> str:
    """`nodes` are those of the user's path that the tree holds."""
    problem = moment.problem
    depth = nodes[-1].depth
    beyond = moment.tree.child(nodes[-1], mine[depth]) if depth < len(mine) else None
    for node in [*nodes, beyond]:
        # A node is exhausted only because of what closed below it, and that says more.
        if node and node.reason and node.reason is not Reason.EXHAUSTED:
            return _how_it_closed(problem, node, closing(node))
    if depth == len(mine):
        return f"Its leaf has had {counted(nodes[-1].visits, 'visit')}."
    name = capitalised(node_name(problem, depth + 1, mine[depth]))
    if beyond is None:
        why = problem.reduction_reason(problem.state_after(mine[:depth]), depth, mine[depth])
        return f"{name} is never offered: {why}."
    return f"{name} is still untried, so the search has not looked that way."


def _how_it_closed(problem: Problem, node: Node, then: Moment) -> str:
    name = capitalised(node_name(problem, node.depth, node.value))
    how = closing_of(node, then)
    assert how is not None
    verb = "closed as infeasible" if node.reason is Reason.INFEASIBLE else node.reason
    return f"{name} was {verb} in iteration {node.closed:,}: {how.cause}."


def game_report(moment: Moment, moves: Address, player: str) -> str:
    """In a game against the search. The tree on screen is the one that chose its last reply."""
    standing = _state_of_game(moment.problem, moves, player)
    search_has_moved = len(moves) > 0 and moment.problem.player(0) != player
    if search_has_moved:
        return f"{_reply(moment, moves[0])} {standing}"
    return standing


def _reply(moment: Moment, move: int) -> str:
    game = moment.problem
    played = f"The search played {game.choice_label(0, move)}"
    advice = moment.recommended
    if advice is None or advice.value != move or not moment.result.end:
        return f"{played}."
    if moment.tree.wins_at_once(advice):
        return f"{played}, which wins at once."
    games = counted(moment.result.iterations, "iteration" if moment.search.settings.estimate else "game")
    rate = average_text(game, 1, advice.average)
    return f"{played}, its most visited move: {advice.visits:,} of {games}, with a win rate of {rate}."


def _state_of_game(game: Problem, moves: Address, player: str) -> str:
    state = game.state_after(moves)
    if not game.kernel.is_complete(state, len(moves)):
        return f"You are {player}. Click a free square."
    result = game.number(game.kernel.objective(state))
    if result == DRAW:
        return "It is a draw."
    return "You win." if winner(game, result) == player else "The search wins."
