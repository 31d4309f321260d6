"""A second set of books for a run.

It takes from the search only what chance or the clock decides: the values walked, the values rolled out, and when the
beam cuts. Every number, closure and winner it works out itself, in exact fractions.
"""

import math
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from .rules import Ship, rules_for


class Child(NamedTuple):
    value: int
    visits: int
    average: Fraction | None  # for whoever chooses
    rank: int
    exploitation: float
    exploration: float

    @property
    def score(self):
        return self.exploitation + self.exploration


class Ledger:
    def __init__(self, problem, settings):
        self.problem, self.settings, self.rules = problem, settings, rules_for(problem, settings)
        self.best, self.best_values = self.rules.first_best, None
        if settings.block_start:
            self.best_values = tuple(problem.first_solution(settings))
            self.best = self.rules.objective(self.best_values)
        self.best_iteration, self.iteration, self.results, self.improvements = 0, 0, [], []
        self.rollouts, self.counts, self.made = [], Counter(), 0
        self.plant()

    def plant(self):
        self.visits, self.open, self.closed = {}, {}, {}  # per node: its results, its open values, its reason
        self.earlier_iterations, self.skipped, self.uncounted = self.iteration, 0, 0

    def beats(self, one, other):
        return other is None or self.rules.sign * one < self.rules.sign * other

    def worst(self):
        return max(self.results, key=lambda result: self.rules.sign * result, default=None)

    def best_result(self):
        return min(self.results, key=lambda result: self.rules.sign * result, default=None)

    def average(self, node):
        """As shown: in a game, for the player who moved into the node."""
        if not self.results or not self.visits.get(node):
            return None
        total = sum(self.results[0] if result is None else result for result in self.visits[node])
        mean = Fraction(total) / len(self.visits[node])
        return 1 - mean if self.problem.is_game and len(node) % 2 == 0 else mean

    def holds_best(self, node):
        return self.best_iteration > 0 and self.best_values[: len(node)] == node

    def cannot_improve(self, node):
        bound = self.rules.bound(node)
        return bound is not None and not self.beats(bound, self.best)

    def table(self, parent):
        """The open children that have a score: under most policies, the visited ones."""
        if self.settings.policy == "puct":
            return [self._by_prior(parent, value) for value in self.open[parent]]
        nodes = [(*parent, value) for value in self.open[parent] if (*parent, value) in self.visits]
        worst_first = sorted(nodes, key=lambda node: (-self.rules.sign * (self.average(node) or 0), -node[-1]))
        rows = []
        for node in nodes:
            rank, visits, average = worst_first.index(node) + 1, len(self.visits[node]), self.average(node)
            explore = self.settings.exploration * math.sqrt(2 * math.log(len(self.visits[parent])) / visits)
            if self.settings.policy == "rank":
                exploit = rank / sum(range(len(nodes) + 1))
            elif self.settings.policy == "ucb1":
                worst, best = self.worst(), self.best_result()
                exploit = 0.5 if worst == best else (average - Fraction(worst)) / Fraction(best - worst)
            elif self.settings.policy == "ocba":
                exploit, explore = self._due(nodes, worst_first[-1])[node], -visits
            else:
                exploit = -self.rules.sign * (average or 0)
            rows.append(Child(node[-1], visits, average, rank, float(exploit), explore))
        return rows

    def _by_prior(self, parent, value):
        node = (*parent, value)
        visits, average = len(self.visits.get(node, ())), self.average(node)
        if visits and self.problem.is_game:
            quality = average
        elif visits and self.worst() != self.best_result():
            quality = (average - Fraction(self.worst())) / Fraction(self.best_result() - self.worst())
        else:
            quality = 0.5
        return Child(value, visits, average, None, float(quality), self.pull(node))

    def prior(self, node):
        weights = self.rules.weights(node[:-1])
        return Fraction(weights[node[-1]]) / sum(weights.values())

    def pull(self, node):
        own, parents = (len(self.visits.get(one, ())) for one in (node, node[:-1]))
        return self.settings.exploration * float(self.prior(node) / (1 + own)) * math.sqrt(parents)

    def first_in_order(self, parent):
        """For depth-first search, which takes an item before it leaves it."""
        return (max if self.problem.kind == "knapsack" else min)(self.open[parent])

    def untried(self, parent):
        return [value for value in self.open[parent] if (*parent, value) not in self.visits]

    def chance(self, parent, value):
        """That selection takes this open child."""
        untried, table = self.untried(parent), self.table(parent)
        if untried and self.settings.untried_first:
            return Fraction(value in untried, len(untried))
        if value in untried:
            return Fraction(1, len(self.open[parent]))
        favourite = max(table, key=lambda row: round(row.score, 9))
        return Fraction(len(table), len(self.open[parent])) if value == favourite.value else 0

    def _due(self, nodes, leader):
        sizes = {node: len(self.visits[node]) for node in nodes}
        if min(sizes.values()) < 2:
            return dict.fromkeys(nodes, 2)
        variance = {
            node: sum((result - self.average(node)) ** 2 for result in self.visits[node]) / (n - 1) + 100 / n
            for node, n in sizes.items()
        }
        gaps = {node: max(abs(self.average(node) - self.average(leader)), 1e-6) for node in nodes if node != leader}
        weights = {node: variance[node] / gap**2 for node, gap in gaps.items()}
        weights[leader] = math.sqrt(variance[leader] * sum(weights[n] ** 2 / variance[n] for n in gaps)) or 1
        return {node: (sum(sizes.values()) + 1) * weights[node] / sum(weights.values()) for node in nodes}

    def close(self, node, reason):
        self.closed[node] = reason
        self.closed_now.append((node, reason))
        self.counts[reason] += 1
        if node:
            self.open[node[:-1]].remove(node[-1])
            if not self.open[node[:-1]]:
                self.close(node[:-1], "exhausted")

    def follow(self, snapshot):
        self.phase, self.closed_now = str(snapshot.phase), []
        getattr(self, self.phase)(snapshot)

    def selection(self, snapshot):
        self.restarted = () in self.closed
        if self.restarted:
            self.plant()
        self.iteration += 1
        self.node, self.rollout, self.cut = snapshot.values, None, None
        self.is_new = self.node not in self.visits

    def expansion(self, snapshot):
        node, self.removed = self.node, {}
        if self.is_new:
            self.visits[node], self.open[node] = [], []
            self.made += 1
        if self.settings.pruning and self.cannot_improve(node):
            self.close(node, "pruned")
        elif self.is_new and not self.rules.is_complete(node):
            self.open[node] = self.rules.domain(node)
            for value in self.rules.domain(node) if self.settings.domain_reduction else ():
                if why := self.rules.reduction(node, value):
                    self.removed[value] = why
                    self.close((*node, value), "dominated")

    def simulation(self, snapshot):
        node, rules, settings = self.node, self.rules, self.settings
        if node in self.closed:
            return
        self.rollout = values = snapshot.rollout.values
        self.is_estimate = settings.estimate and not rules.is_complete(node)
        assert values == node if self.is_estimate else values[: len(node)] == node and rules.is_complete(values)
        self.result = rules.estimate(node) if self.is_estimate else rules.objective(values)
        self.violation, self.treatment = rules.violation(values), "feasible"
        self.rollouts.append(self.violation is None)
        self.improved = not self.violation and not self.problem.is_game and self.beats(self.result, self.best)
        if self.improved:
            self.best, self.best_values, self.best_iteration = self.result, values, self.iteration
            self.improvements.append((self.iteration, self.result))
        if not self.violation:
            return
        if settings.relaxation and isinstance(rules, Ship):
            is_starved = self.best is None and len(self.rollouts) > 100 and rules.is_broken(node)
            closes = node == values and (settings.pruning or settings.policy == "depth_first")
            self.treatment = "worst" if is_starved else "relaxed"
        elif settings.forgiving:
            self.treatment, closes = "worst", rules.is_broken(node)
        else:
            self.treatment, closes = "dropped", node != ()
        if self.treatment == "worst":
            self.result = self.worst()
        if closes:
            self.close(node, "infeasible")

    def backpropagation(self, snapshot):
        self.path = [self.node[:depth] for depth in range(len(self.node) + 1)]
        self.before = {node: (len(self.visits[node]), self.average(node)) for node in self.path}
        self.is_counted = self.rollout is not None and self.treatment != "dropped"
        self.skipped += self.rollout is None
        self.uncounted += self.rollout is not None and not self.is_counted
        if self.is_counted:
            if self.treatment != "worst":
                self.results.append(self.result)
            for node in self.path:
                self.visits[node].append(self.result)
        is_open_leaf = self.rules.is_complete(self.node) and self.node not in self.closed
        if self.settings.policy == "depth_first" and is_open_leaf:
            self.close(self.node, "exhausted")
        if snapshot.beam_cut:
            self._cut(snapshot.beam_cut.depth)
        elif any(closure.reason == "beam-discarded" for closure in snapshot.closed):
            self.close((), "beam-discarded")

    def _cut(self, depth):
        sign = 1 if self.settings.lowest_beam else self.rules.sign
        live = [node for node in self.visits if not any(node[:end] in self.closed for end in range(len(node) + 1))]
        live.sort(key=lambda node: sign * (self.average(node) or 0))
        ranked = [node for node in live if len(node) == depth]
        parents = [node for node in live if len(node) < depth]
        untried = [(*node, value) for node in parents for value in self.open[node] if (*node, value) not in self.visits]
        losers = [*ranked, *untried][self.settings.beam_width :]
        is_sparing = self.settings.keep_best_path and self.best_values is not None
        spared = [node for node in losers if is_sparing and self.best_values[: len(node)] == node]
        for node in losers:
            if node not in spared:
                self.close(node, "beam-discarded")
        self.cut = {"depth": depth, "ranked": ranked, "spared": spared}

    def closed_for(self, reason):
        return [node for node, why in self.closed_now if why == reason]
