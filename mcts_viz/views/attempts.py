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
from .text.words import average_text, capitalised, node_name


def compared(problem: Problem, mine: Address, rivals: Mapping[str, Number | None]) -> dict[str, object]:
    """For the template: the user's result, and each rival's with how far the user is from it."""
    state = problem.state_after(mine)
    own = objective_of(problem, mine)
    rows = [(name, theirs, _standing(problem, own, theirs)) for name, theirs in rivals.items()]
    return {"own": own, "rows": rows, "violation": problem.violation(state) if own is None else ""}


def _standing(problem: Problem, own: Number | None, theirs: Number | None) -> str:
    if own is None or theirs is None:
        return "" if theirs is not None else "found nothing feasible"
    if own == theirs:
        return "yours is level"
    return f"yours is {number(distance(own, theirs))} {'better' if (own > theirs) == problem.maximise else 'worse'}"


def deepest_in_tree(moment: Moment, mine: Address) -> Address:
    """As much of this path as the tree draws: its nodes, and one value more if that is in the domain."""
    built = mine[: max(0, len(moment.tree.follow(mine)) - 1)]
    return mine[: len(built) + 1] if moment.tree.find(mine[: len(built) + 1]) else built


def what_became_of(moment: Moment, mine: Address, closing: Callable[[Node], Moment]) -> str:
    """`closing` gives the moment at which a node closed."""
    problem, tree, best = moment.problem, moment.tree, moment.search.best
    nodes = [tree.node(number) for number in tree.follow(mine)]
    if not nodes:
        return "The search has not begun."
    if best and best.iteration and best.values == mine:
        noun = wording_of(problem).solution_noun
        return f"The search found this very {noun} in iteration {best.iteration:,}, and holds it as its best."
    depth = len(nodes) - 1
    which = "The search's latest tree" if moment.result.restarts else "The tree"
    start = f"{which} holds {f'the first {depth:,}' if depth else 'none'} of your {counted(len(mine), 'choice')}."
    if depth == len(mine):
        start = f"{which} holds all of your choices."
    beyond = tree.child(nodes[-1], mine[depth]) if depth < len(mine) else None
    ended = (node for node in [*nodes, beyond] if node and node.reason and node.reason is not Reason.EXHAUSTED)
    if closed := next(ended, None):
        name = capitalised(node_name(problem, closed.depth, closed.value))
        how = closing_of(closed, closing(closed))
        assert how is not None
        verb = "closed as infeasible" if closed.reason is Reason.INFEASIBLE else closed.reason
        return f"{start} {name} was {verb} in iteration {closed.closed:,}: {how.cause}."
    if depth == len(mine):
        return f"{start} Its leaf has had {counted(nodes[-1].visits, 'visit')}."
    name = capitalised(node_name(problem, depth + 1, mine[depth]))
    if beyond is None:
        why = problem.reduction_reason(problem.state_after(mine[:depth]), depth, mine[depth])
        return f"{start} {name} is never offered: {why}."
    return f"{start} {name} is still untried, so the search has not looked that way."


def game_report(moment: Moment, moves: Address, player: str) -> str:
    """In a game against the search. The tree on screen is the one that chose its last reply."""
    game, advice, sentences = moment.problem, moment.recommended, []
    if moves and game.player(0) != player:
        reply = f"The search played {game.choice_label(0, moves[0])}"
        if advice and advice.value == moves[0] and moment.result.end:
            games, rate = counted(moment.result.iterations, "game"), average_text(game, 1, advice.average)
            visited = f"its most visited move: {advice.visits:,} of {games}, with a win rate of {rate}"
            reply += ", which wins at once" if moment.tree.wins_at_once(advice) else f", {visited}"
        sentences.append(f"{reply}.")
    state = game.state_after(moves)
    if not game.kernel.is_complete(state, len(moves)):
        return " ".join([*sentences, f"You are {player}. Click a free square."])
    result = game.number(game.kernel.objective(state))
    is_yours = game.players[result != 1] == player
    return " ".join([*sentences, "It is a draw." if result == 0.5 else "You win." if is_yours else "The search wins."])
