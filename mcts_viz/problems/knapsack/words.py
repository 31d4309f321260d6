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
        knapsack = self.problem
        item = len(values)
        weight = self._weight(knapsack.kernel.weights[item])
        room = self._weight(knapsack.state_after(values)[ROOM])
        return [["item", "weight", "room left"], [knapsack.variable_label(item), weight, room]]

    def bound(self, values: Address) -> Bound:
        parts = dantzig(self.problem, values)
        packed = self._profit(parts.packed_profit)
        if parts.room < 0:
            excess = f"{self._weight(-parts.room)} over the capacity, so nothing can be added"
            return Bound([Term("Packed", excess, packed, decides=True)])
        whole = self._profit(parts.whole_profit)
        terms = [
            Term("Packed", f"leaves room for {self._weight(parts.room)}", packed, is_given=True),
            Term("Whole items", f"the next {parts.whole_items:,} by ratio fit", whole, is_given=True),
        ]
        if parts.break_item is not None:
            working = self._break_item_working(parts.break_item, parts.room_left)
            fraction = parts.bound - parts.packed_profit - parts.whole_profit
            terms.append(Term("Break item", working, self._profit(fraction)))
        return Bound(terms, "sum", Term("Bound", "their sum", self._profit(parts.bound), decides=True))

    def _break_item_working(self, item: int, room_left: int) -> str:
        knapsack = self.problem
        share = f"room {self._weight(room_left)} / weight {self._weight(knapsack.kernel.weights[item])}"
        profit = self._profit(knapsack.kernel.profits[item])
        return f"{knapsack.variable_label(item)}: ⌊{share} × profit {profit}⌋{step_note(knapsack)}"

    def solution_lines(self, solution: Sequence[int]) -> list[str]:
        knapsack = self.problem
        taken = [item for item, chosen in enumerate(solution) if chosen]
        weight = text(sum(knapsack.weights[item] for item in taken))
        heading = f"Take {counted(len(taken), 'item')}, weight {weight}"
        if knapsack.names:
            names = [knapsack.names[item] for item in taken]
        else:
            names = ranges(taken)
            heading += " (numbered from 0)"
        listing = joined(names) or "none"
        return [f"{heading}: {listing}"]

    def _profit(self, raw: int) -> str:
        return number(self.problem.number(raw))

    def _weight(self, raw: int) -> str:
        return number(self.problem.weight(raw))
