"""What is said about a knapsack."""

from collections.abc import Sequence

from ...quantities import counted, number, text
from ...registry.wording import Bound, Term, Wording, joined, ranges, step_note
from ...search.readout.treeview import Address
from .kernel import ROOM
from .model import Knapsack, dantzig


class KnapsackWording(Wording[Knapsack]):
    solution_noun = "packing"
    variable_noun = "item"
    how_to_try = "Click an item to pack it, or to take it out."
    reduction_hint = "Leaving an item out is always possible."
    edge_key = "in = take"

    def goal(self) -> str:
        return "Pack the items with the most profit that fit."

    def menu_size(self) -> str:
        return counted(self.problem.variables, "item")

    def promise(self, bound: str) -> str:
        return f"nothing below can earn more than {bound}"

    def reduction(self, depth: int, removed: Sequence[int], why: str) -> str:
        return f"Next is {self.problem.variable_label(depth)}, and domain reduction rules out taking it: {why}."

    def reduction_facts(self, values: Address) -> list[list[str]]:
        knapsack, item = self.problem, len(values)
        weight, room = map(self._weight, (knapsack.kernel.weights[item], knapsack.state_after(values)[ROOM]))
        return [["item", "weight", "room left"], [knapsack.variable_label(item), weight, room]]

    def bound(self, values: Address) -> Bound:
        knapsack, profit, weight = self.problem, self._profit, self._weight
        parts = dantzig(knapsack, values)
        if parts.room < 0:
            excess = f"{weight(-parts.room)} over the capacity, so nothing can be added"
            return Bound([Term("Packed", excess, profit(parts.packed_profit), decides=True)])
        terms = [
            Term("Packed", f"leaves room for {weight(parts.room)}", profit(parts.packed_profit), is_given=True),
            Term(
                "Whole items", f"the next {parts.whole_items:,} by ratio fit", profit(parts.whole_profit), is_given=True
            ),
        ]
        if (item := parts.break_item) is not None:
            share = f"room {weight(parts.room_left)} / weight {weight(knapsack.kernel.weights[item])}"
            working = f"{knapsack.variable_label(item)}: ⌊{share} × profit {profit(knapsack.kernel.profits[item])}⌋"
            fraction = parts.bound - parts.packed_profit - parts.whole_profit
            terms.append(Term("Break item", working + step_note(knapsack), profit(fraction)))
        return Bound(terms, "sum", Term("Bound", "their sum", profit(parts.bound), decides=True))

    def solution_lines(self, solution: Sequence[int]) -> list[str]:
        knapsack = self.problem
        taken = [item for item, chosen in enumerate(solution) if chosen]
        names = [knapsack.names[item] for item in taken] if knapsack.names else ranges(taken)
        weight = text(sum(knapsack.weights[item] for item in taken))
        numbering = "" if knapsack.names else " (numbered from 0)"
        return [f"Take {counted(len(taken), 'item')}, weight {weight}{numbering}: {joined(names) or 'none'}"]

    def _profit(self, raw: int) -> str:
        return number(self.problem.number(raw))

    def _weight(self, raw: int) -> str:
        return number(self.problem.weight(raw))
