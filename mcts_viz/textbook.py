"""Monte Carlo tree search, whole, in plain Python.

There are too many ways to play a problem out to try them all.
So the search grows a tree of their beginnings, and grows it
most where results have been good. It repeats four phases:

    1. Select         walk down the tree, favouring moves
                      that did well or were seldom tried
    2. Expand         add the node that the walk ends on
    3. Simulate       play random moves to the end: a rollout
    4. Backpropagate  count the result on the way back up

Start reading at `run`. Its budget is how often to repeat them.

Copy this file anywhere. `python textbook.py` searches the game
at its end. To search a class of your own:

    from textbook import MCTS
    search = MCTS(MyProblem())
    root = search.run(1000)

Then `search.final_move()` is the move to make in a game, and
`search.solution` the best list of moves in any other problem.
Your class needs four methods:

    start()            the first state
    moves(state)       its moves: none once it is finished
    play(state, move)  the next state, as a new object
    objective(state)   a finished state's result, or None
                       for a dead end

A low result is good, unless the class says `maximise = True`.
A game also has `player(state)`, which is 0 or 1. Its result is
player 0's: 1 for a win, 0.5 for a draw, 0 for a loss.

Some lines end in one of the marks below. Skip each such line,
with its block, and you read the search that courses teach:
UCT, by Kocsis and Szepesvári (2006). Each mark is a keyword,
as in `MCTS(problem, pruning=True)`. Only the first is on by
default, and only if your class has its method.

    domain_reduction  skip moves that your class's
                      `allowed(state, move)` refuses
    heuristic         rollouts follow its
                      `heuristic(state, random)`
    pruning           close nodes whose `bound(state)`
                      cannot beat the best solution
    beam              keep `beam_width` nodes of each depth
    rank              score by rank instead of by average
    lottery           a child may be revisited while
                      another is untried
    strict            one failed rollout closes its node

These are from Jooken, Leyman, Wauters and De Causmaecker,
Computers & Operations Research 150 (2023) 106070.
"""

from math import log, sqrt
from random import Random
from typing import Any

State = Any  # whatever your class makes them
Move = Any
Rollout = tuple[list[Move], float | None]  # moves and result


class Node:
    """A state, and what the search has learnt about it.

    The search never returns to a closed node. Only dead ends
    and marked lines close nodes, so a plain game has none.
    """

    def __init__(
        self,
        state: State,
        parent: Any = None,
        move: Move = None,
    ) -> None:
        self.state = state
        self.parent = parent
        self.move = move  # from the parent to here
        self.children: list[Node] = []
        self.visits = 0
        self.total = 0.0  # of the results of those visits
        self.closed = ""  # why the search gave it up, if so
        self.first_visit = 0  # beam

    def average(self) -> float:
        return self.total / self.visits

    def open_children(self) -> list["Node"]:
        return [c for c in self.children if not c.closed]

    def tried(self) -> list["Node"]:
        return [c for c in self.open_children() if c.visits]

    def untried(self) -> list["Node"]:
        return [c for c in self.open_children() if not c.visits]

    def path(self) -> list[Move]:
        """The moves from the root to here."""
        moves: list[Move] = []
        node = self
        while node.parent:
            moves.insert(0, node.move)
            node = node.parent
        return moves

    def close(self, reason: str) -> None:
        """Give it up, and any ancestor left with no child."""
        self.closed = reason
        node = self.parent
        while node and not node.open_children():
            node.closed = "exhausted"
            node = node.parent


class MCTS:
    """One search. The defaults are those of the textbooks."""

    def __init__(
        self,
        problem: Any,
        *,
        random: Random | None = None,
        exploration: float = 1.0,
        domain_reduction: bool = True,
        heuristic: bool = False,
        pruning: bool = False,
        beam: bool = False,
        beam_width: int = 10,
        beam_depth: int = 1,  # a solution's length, if known
        rank: bool = False,
        lottery: bool = False,
        strict: bool = False,
    ) -> None:
        self.problem = problem
        self.is_game = hasattr(problem, "player")
        with_a_z = getattr(problem, "maximize", False)
        self.maximise = getattr(problem, "maximise", with_a_z)
        self.random = random or Random()
        self.exploration = exploration

        self.root = Node(problem.start())
        self.best: Any = None  # of the results so far
        self.worst: Any = None
        self.solution: Any = None  # the moves to the best

        self.reduces = domain_reduction  # domain_reduction
        if not hasattr(problem, "allowed"):  # domain_reduction
            self.reduces = False
        self.heuristic = heuristic  # heuristic
        self.pruning = pruning  # pruning
        self.beam = beam and not self.is_game  # beam
        self.beam_width = beam_width  # beam
        self.beam_depth = beam_depth  # beam
        self.depth_to_cut = 1  # beam
        self.rank = rank  # rank
        self.lottery = lottery  # lottery
        self.strict = strict  # strict

    # The loop

    def run(self, budget: int) -> Node:
        """Repeat the four phases, and return the root."""
        for iteration in range(1, budget + 1):
            if self.root.closed:  # nothing is left to try
                break
            node = self.select()
            self.expand(node)
            result = self.simulate(node)
            self.backpropagate(node, result)
            if self.beam:  # beam
                self.keep_track(node, iteration)
                self.narrow(iteration, budget)
        return self.root

    # 1. Selection

    def select(self) -> Node:
        """Walk down to a node that has no children yet."""
        node = self.root
        while node.children:
            if self.pruning and self.is_beaten(node):  # pruning
                break  # `expand` will close it
            node = self.choose(node)
        return node

    def choose(self, node: Node) -> Node:
        """An untried child, or else the top scorer."""
        tried = node.tried()
        untried = node.untried()
        if untried and self.lottery:  # lottery
            return self.draw(tried, untried)
        if untried:
            return self.random.choice(untried)
        return max(tried, key=self.score)

    def draw(self, tried: list, untried: list) -> Node:  # lottery
        """Chance says whether an untried child is next."""
        drawn = self.random.choice(untried + tried)
        if drawn in untried:
            return drawn
        return max(tried, key=self.score)

    def score(self, child: Node) -> float:
        """UCB1: high if it did well, or was seldom tried."""
        exploit = self.quality(child)
        if self.rank:  # rank
            exploit = self.rank_share(child)
        N = child.parent.visits
        n = child.visits
        # c * sqrt(ln N / n), where c = exploration * sqrt(2)
        explore = self.exploration * sqrt(2 * log(N) / n)
        return exploit + explore

    def quality(self, child: Node) -> float:
        """Its average, from 0 to 1 for whoever chooses."""
        average = child.average()
        if self.is_game:
            player = self.problem.player(child.parent.state)
            assert player in (0, 1), "the players are 0 and 1"
            # Results are player 0's. Player 1 wants them low.
            return average if player == 0 else 1 - average
        if self.worst is None or self.worst == self.best:
            return 0.5  # no two results differ yet
        # 0 at the worst result so far, and 1 at the best.
        return (average - self.worst) / (self.best - self.worst)

    def rank_share(self, child: Node) -> float:  # rank
        """The worst has rank 1. The shares add up to 1."""
        rivals = child.parent.tried()
        rivals.sort(key=self.quality, reverse=True)
        rank = len(rivals) - rivals.index(child)
        return rank / sum(range(1, len(rivals) + 1))

    # 2. Expansion

    def expand(self, node: Node) -> None:
        """This node is the one that joins the tree now.

        Its children only list its untried moves.
        Each joins when selection first picks it.
        """
        if self.pruning and self.is_beaten(node):  # pruning
            node.close("pruned")
            return
        for move in self.moves(node.state):
            state = self.problem.play(node.state, move)
            node.children.append(Node(state, node, move))
        if self.reduces:  # domain_reduction
            allowed = self.allowed(node.state)
            for child in node.children:
                if child.move not in allowed:
                    child.close("dominated")

    def is_beaten(self, node: Node) -> bool:  # pruning
        """Can nothing below it beat the best solution?"""
        if self.best is None:
            return False
        bound = self.bound(node.state)
        return not self.beats(bound, self.best)

    # 3. Simulation

    def simulate(self, node: Node) -> float | None:
        """Play on from the node, and return the result."""
        if node.closed:
            return None
        played, result = self.rollout(node.state)
        if result is None:
            return self.dead_end(node)
        if not self.is_game:
            self.remember(node.path() + played, result)
        return result

    def rollout(self, state: State) -> Rollout:
        """Play to the end. These moves add no nodes."""
        if self.heuristic:  # heuristic
            return self.guided_rollout(state)
        played: list[Move] = []
        if self.reduces:  # domain_reduction
            played, state = self.play_allowed(state)
        while self.moves(state):
            move = self.random.choice(self.moves(state))
            played.append(move)
            state = self.problem.play(state, move)
        return played, self.problem.objective(state)

    def guided_rollout(self, state: State) -> Rollout:  # heuristic
        """Follow the problem's own rule of thumb."""
        played: list[Move] = []
        while self.moves(state):
            move = self.problem.heuristic(state, self.random)
            if move is None:  # it is stuck
                if not self.is_game:
                    return played, None
                move = self.random.choice(self.moves(state))
            played.append(move)
            state = self.problem.play(state, move)
        return played, self.problem.objective(state)

    def play_allowed(self, state: State) -> tuple:  # domain_reduction
        """Make allowed moves, for as long as there are any."""
        played = []
        while self.allowed(state):
            move = self.random.choice(self.allowed(state))
            played.append(move)
            state = self.problem.play(state, move)
        return played, state

    def dead_end(self, node: Node) -> float | None:
        """A rollout with no solution counts as the worst."""
        assert not self.is_game, "a draw is 0.5, not None"
        if self.strict:  # strict
            if node is not self.root:
                node.close("infeasible")
            return None
        if not node.children:  # it is the dead end itself
            node.close("infeasible")
        if self.worst is None:
            return 0  # a stand-in, which `backdate` replaces
        return self.worst

    def remember(self, solution: list, result: float) -> None:
        """Keep the best solution, and the worst result."""
        if self.worst is None:  # this is the first
            self.worst = result
            self.backdate(result)
        if self.beats(self.worst, result):  # a new worst
            self.worst = result
        if self.best is None or self.beats(result, self.best):
            self.best = result
            self.solution = solution

    def backdate(self, result: float) -> None:
        """All visits so far were dead ends. Give them this."""
        nodes = [self.root]
        while nodes:
            node = nodes.pop()
            node.total = node.visits * result
            nodes += node.children

    # 4. Backpropagation

    def backpropagate(self, node: Node, result: Any) -> None:
        """Count the result, from the node up to the root."""
        if result is None:  # there is nothing to count
            return
        while node:
            node.visits += 1
            node.total += result
            node = node.parent

    # Between iterations: the beam

    def keep_track(self, node: Node, iteration: int) -> None:  # beam
        """Note the node's age, and how deep the tree goes."""
        if node.visits == 1:
            node.first_visit = iteration
        if self.moves(node.state):
            next_depth = len(node.path()) + 1
            self.beam_depth = max(self.beam_depth, next_depth)

    def narrow(self, iteration: int, budget: int) -> None:  # beam
        """Each depth gets an equal share of the budget."""
        spent = iteration / budget
        due = self.depth_to_cut / self.beam_depth
        if due <= spent < 1 and not self.root.closed:
            self.cut(self.depth_to_cut)

    def cut(self, depth: int) -> None:  # beam
        """Close all but the best few nodes at this depth."""
        tried = [self.root]
        untried = []  # from higher up too, as they lead here
        for _ in range(depth):
            untried += [c for n in tried for c in n.untried()]
            tried = [c for n in tried for c in n.tried()]
        if not tried:
            return  # wait until the tree is that deep
        tried.sort(key=self.standing)
        untried.sort(key=lambda c: self.standing(c.parent))
        queue = tried + untried
        for node in queue[self.beam_width :]:
            node.close("beam-discarded")
        self.depth_to_cut += 1

    def standing(self, node: Node) -> tuple[float, int]:  # beam
        """The best sorts first, and of equals the oldest."""
        return -self.quality(node), node.first_visit

    # The answer in a game

    def final_move(self) -> Move:
        """A win at once, or else the most visited move."""
        visited = [c for c in self.root.children if c.visits]
        if not visited:
            return None
        return max(visited, key=self.merit).move

    def merit(self, child: Node) -> tuple[bool, int, float]:
        """Visits come before an average, which may be luck."""
        quality = self.quality(child)
        is_finished = not self.moves(child.state)
        wins_at_once = is_finished and quality == 1
        return wins_at_once, child.visits, quality

    # Asking the problem

    def moves(self, state: State) -> list[Move]:
        return list(self.problem.moves(state))

    def allowed(self, state: State) -> list[Move]:  # domain_reduction
        is_allowed = self.problem.allowed
        moves = self.moves(state)
        return [m for m in moves if is_allowed(state, m)]

    def bound(self, state: State) -> float:  # pruning
        """The best to hope for. A solution's is its result."""
        if not self.moves(state):
            result = self.problem.objective(state)
            if result is not None:
                return result
        return self.problem.bound(state)

    def beats(self, one: float, other: float) -> bool:
        return one > other if self.maximise else one < other


class Sticks:
    """Take 1, 2 or 3 of 10 sticks. Taking the last one wins.

    A state is the sticks that are left, and who is to move.
    """

    def start(self) -> tuple[int, int]:
        return 10, 0

    def player(self, state: State) -> int:
        _, player = state
        return player

    def moves(self, state: State) -> list[int]:
        sticks, _ = state
        return [take for take in (1, 2, 3) if take <= sticks]

    def play(self, state: State, take: int) -> tuple[int, int]:
        sticks, player = state
        return sticks - take, 1 - player

    def objective(self, state: State) -> int:
        """Whoever is to move finds no stick, and has lost."""
        return 0 if self.player(state) == 0 else 1


if __name__ == "__main__":
    print("Take 1, 2 or 3 of 10 sticks. The last one wins.")
    print("Watch the visits gather on the winning move.")
    print("(The first iteration visits only the root.)")
    for budget in (10, 100, 1000, 10000):
        search = MCTS(Sticks(), random=Random(1))
        root = search.run(budget)
        print(f"\nAfter {budget} iterations:")
        for child in root.tried():
            visits = f"{child.visits:4} visits"
            wins = f"{child.average():4.0%} won"
            bar = "#" * round(40 * child.visits / budget)
            print(f"  take {child.move}: {visits} {wins} {bar}")
        print(f"  It would take {search.final_move()}.")
