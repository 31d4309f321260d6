"""Monte Carlo tree search, whole, in plain Python.

There are too many ways to play a problem out to try them all.
So the search grows a tree of their beginnings, and grows it
most where results have been good. Start reading at `run`.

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
with its block, and what you read is plain UCT. A keyword turns
them on or off, as in `MCTS(problem, pruning=True)`.

    heuristic         rollouts follow your class's
                      `heuristic(state, random)`
    domain_reduction  skip moves that its
                      `allowed(state, move)` refuses
    pruning           close nodes whose `bound(state)`
                      cannot beat the best solution
    beam              keep the best few nodes of each depth
    rank              score by rank instead of by average
    lottery           `untried_first=False`: a child may be
                      revisited while another is untried
    forgiving         one dead end does not close a node

All but the last are from Jooken, Leyman, Wauters and De
Causmaecker, Computers & Operations Research 150 (2023) 106070.
"""

from math import log, sqrt
from random import Random
from typing import Any


class Node:
    """A state, and what the search has learnt about it."""

    def __init__(
        self,
        state: Any,
        parent: Any = None,
        move: Any = None,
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

    def way(self) -> list[Any]:
        """The moves from the root to here."""
        moves: list[Any] = []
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
        untried_first: bool = True,
        forgiving: bool = True,
        domain_reduction: bool = True,
        heuristic: bool = False,
        pruning: bool = False,
        rank: bool = False,
        beam: bool = False,
        beam_width: int = 10,
        stages: int = 1,  # a solution's length, if known
    ) -> None:
        self.problem = problem
        self.is_game = hasattr(problem, "player")
        self.maximise = getattr(problem, "maximise", False)
        self.random = random or Random()
        self.exploration = exploration

        self.root = Node(problem.start())
        self.best: Any = None  # of the results so far
        self.worst: Any = None
        self.solution: Any = None  # the moves to the best

        self.untried_first = untried_first  # lottery
        self.forgiving = forgiving  # forgiving
        self.reduces = domain_reduction  # domain_reduction
        if not hasattr(problem, "allowed"):  # domain_reduction
            self.reduces = False
        self.heuristic = heuristic  # heuristic
        self.pruning = pruning  # pruning
        self.rank = rank  # rank
        self.beam = beam and not self.is_game  # beam
        self.beam_width = beam_width  # beam
        self.stages = stages  # beam
        self.stage = 1  # beam

    # The loop

    def run(self, budget: int) -> Node:
        """Repeat the four phases, and return the root."""
        for iteration in range(1, budget + 1):
            if self.root.closed:
                break
            node = self.select()
            self.expand(node)
            result = self.simulate(node)
            self.backpropagate(node, result)
            if self.beam:  # beam
                self.narrow(node, iteration, budget)
        return self.root

    # 1. Selection

    def select(self) -> Node:
        """Walk down to a node that has no children yet."""
        node = self.root
        while node.children:
            if self.pruning and self.is_beaten(node):  # pruning
                break
            node = self.choose(node)
        return node

    def choose(self, node: Node) -> Node:
        """Try each child once. Then take the top score."""
        tried = node.tried()
        untried = node.untried()
        if untried and not self.untried_first:  # lottery
            drawn = self.random.choice(untried + tried)
            if drawn in untried:
                return drawn
            return max(tried, key=self.score)
        if untried:
            return self.random.choice(untried)
        return max(tried, key=self.score)

    def score(self, child: Node) -> float:
        """UCB1: high if it did well, or was seldom tried."""
        exploit = self.quality(child)
        if self.rank:  # rank
            exploit = self.rank_share(child)
        doubt = 2 * log(child.parent.visits) / child.visits
        explore = self.exploration * sqrt(doubt)
        return exploit + explore

    def quality(self, child: Node) -> float:
        """Its average, from 0 to 1 for whoever chooses."""
        average = child.average()
        if self.is_game:
            player = self.problem.player(child.parent.state)
            return average if player == 0 else 1 - average
        if self.worst is None or self.worst == self.best:
            return 0.5  # no two results differ yet
        return (average - self.worst) / (self.best - self.worst)

    def rank_share(self, child: Node) -> float:  # rank
        """The worst has rank 1. The shares add up to 1."""
        rivals = child.parent.tried()
        rivals.sort(key=self.quality, reverse=True)
        rank = len(rivals) - rivals.index(child)
        return rank / sum(range(1, len(rivals) + 1))

    # 2. Expansion

    def expand(self, node: Node) -> None:
        """Open the node up: each move is an untried child."""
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
        bound = None
        if not self.moves(node.state):  # no need to guess
            bound = self.problem.objective(node.state)
        if bound is None:
            bound = self.problem.bound(node.state)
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
            self.remember(node.way() + played, result)
        return result

    def rollout(self, state: Any) -> tuple:
        """Make random moves to the end. They add no nodes."""
        if self.heuristic:  # heuristic
            return self.greedy(state)
        played = []
        reduces = self.reduces  # domain_reduction
        while moves := self.moves(state):
            if reduces:  # domain_reduction
                if allowed := self.allowed(state):
                    moves = allowed
                else:  # it has to end, so any move will do
                    reduces = False
            move = self.random.choice(moves)
            played.append(move)
            state = self.problem.play(state, move)
        return played, self.problem.objective(state)

    def greedy(self, state: Any) -> tuple:  # heuristic
        """A rollout by the problem's own rule of thumb."""
        played: list[Any] = []
        while moves := self.moves(state):
            move = self.problem.heuristic(state, self.random)
            if move is None:  # it is stuck
                if not self.is_game:
                    return played, None
                move = self.random.choice(moves)
            played.append(move)
            state = self.problem.play(state, move)
        return played, self.problem.objective(state)

    def remember(self, solution: list, result: float) -> None:
        """Keep the best solution, and the worst result."""
        if self.best is None or self.beats(result, self.best):
            self.best = result
            self.solution = solution
        if self.forgiving and self.worst is None:  # forgiving
            self.backdate(result)
        if self.worst is None or self.beats(self.worst, result):
            self.worst = result

    def dead_end(self, node: Node) -> float | None:
        """The rollout found no solution. What now?"""
        if self.forgiving:  # forgiving
            if not node.children:  # it is the dead end itself
                node.close("infeasible")
            return 0 if self.worst is None else self.worst
        if node is not self.root:
            node.close("infeasible")
        return None

    def backdate(self, result: float) -> None:  # forgiving
        """Earlier dead ends count as this first result."""
        nodes = [self.root]
        while nodes:
            node = nodes.pop()
            node.total = node.visits * result
            nodes += node.children

    # 4. Backpropagation

    def backpropagate(self, node: Node, result: Any) -> None:
        """Count the result, from the node up to the root."""
        if result is None:
            return
        while node:
            node.visits += 1
            node.total += result
            node = node.parent

    def narrow(self, node: Node, now: int, end: int) -> None:  # beam
        """Cut each depth in turn, spread over the budget."""
        if node.visits == 1:
            node.first_visit = now
        if self.moves(node.state):  # the tree can go deeper
            self.stages = max(self.stages, len(node.way()) + 1)
        is_over = now * self.stages >= self.stage * end
        if is_over and now < end and not self.root.closed:
            self.cut(self.stage)

    def cut(self, depth: int) -> None:  # beam
        """Close all but the best few nodes at this depth."""
        tried = [self.root]
        untried = []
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
        self.stage += 1

    def standing(self, node: Node) -> tuple[float, int]:  # beam
        """The best sorts first, and of equals the oldest."""
        return -self.quality(node), node.first_visit

    # The answer in a game

    def final_move(self) -> Any:
        """A win at once, or else the most visited move."""
        visited = [c for c in self.root.children if c.visits]
        if not visited:
            return None
        return max(visited, key=self.merit).move

    def merit(self, child: Node) -> tuple[bool, int, float]:
        """Visits come before an average, which may be luck."""
        quality = self.quality(child)
        wins_at_once = quality == 1 and not child.children
        return wins_at_once, child.visits, quality

    # Asking the problem

    def moves(self, state: Any) -> list:
        return list(self.problem.moves(state))

    def allowed(self, state: Any) -> list:  # domain_reduction
        is_allowed = self.problem.allowed
        moves = self.moves(state)
        return [m for m in moves if is_allowed(state, m)]

    def beats(self, one: float, other: float) -> bool:
        return one > other if self.maximise else one < other


class Sticks:
    """Take 1, 2 or 3 of 10 sticks. Taking the last one wins.

    A state is the sticks that are left, and who is to move.
    """

    def start(self) -> tuple[int, int]:
        return 10, 0

    def player(self, state: Any) -> int:
        _, player = state
        return player

    def moves(self, state: Any) -> list[int]:
        sticks, _ = state
        return [take for take in (1, 2, 3) if take <= sticks]

    def play(self, state: Any, take: int) -> tuple[int, int]:
        sticks, player = state
        return sticks - take, 1 - player

    def objective(self, state: Any) -> int:
        """Whoever is to move finds no stick, and has lost."""
        return 0 if self.player(state) == 0 else 1


if __name__ == "__main__":
    print("Take 1, 2 or 3 of 10 sticks. The last one wins.")
    print("Watch the visits gather on the winning move.")
    for budget in (10, 100, 1000, 10000):
        search = MCTS(Sticks(), random=Random(1))
        root = search.run(budget)
        print(f"\nAfter {budget} iterations:")
        for child in root.children:
            visits = f"{child.visits:4} visits"
            wins = f"{child.average():4.0%} won"
            bar = "#" * round(40 * child.visits / budget)
            print(f"  take {child.move}: {visits} {wins} {bar}")
        print(f"  It would take {search.final_move()}.")
