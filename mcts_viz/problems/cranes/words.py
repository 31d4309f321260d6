"""What is said about a ship."""

from collections.abc import Sequence
from typing import ClassVar

from ...quantities import counted, listed, number
from ...registry.wording import Bound, StateTable, Term, Wording, joined, ranges, step_note
from ...search.engine.arrays import Array
from ...search.readout.treeview import Address
from .model import Cranes

_FEWEST_TABLE_BAYS, _MOST_TABLE_BAYS = 2, 8
_TABLE_LETTERS = 36  # the room in a row of the table


class CraneWording(Wording[Cranes]):
    solution_noun = "schedule"
    variable_noun = "bay"
    how_to_try = "Click a bay to hand it to the next crane."
    reduction_hint = "A crane goes if its left neighbour may take the bay too, and is free at the same time."
    edge_key = "edge = crane"
    level_caption = "for bay"
    beyond_the_tree = "by a schedule that is no left-to-right sweep and so is not in the tree"
    switch_explanations: ClassVar = {
        "relaxation": "A schedule with cranes too close still counts its makespan, but is not kept."
    }

    def goal(self) -> str:
        return "Give each bay to a crane so that the ship is finished as early as possible."

    def menu_size(self) -> str:
        return self.problem.size_label()

    def level_label(self, depth: int) -> str:
        return self.problem.bay_label(depth)

    def promise(self, bound: str) -> str:
        return f"nothing below can finish before {bound}"

    def domain_note(self, depth: int, values: Sequence[int]) -> str:
        ship = self.problem
        if not 0 < len(values) < ship.cranes:
            return ""
        cranes = listed([ship.value_label(depth, value) for value in values], most=3)
        return f"Only {cranes} can work {ship.variable_label(depth)} and leave all cranes on the ship."

    def reduction_facts(self, values: Address) -> list[list[str]]:
        ship = self.problem
        free = ship.earliest(ship.state_after(values))
        return [["crane", *map(str, range(ship.cranes))], ["free at", *map(self._time, free)]]

    def bound(self, values: Address) -> Bound:
        ship = self.problem
        bay = len(values)
        state = ship.state_after(values)
        # Crane 0 is the last to be free, and the last crane the first.
        free = ship.earliest(state)
        if bay == ship.variables:
            return Bound([Term("Makespan", "every bay has a crane", self._time(free[0]), decides=True)])

        longest = int(ship.kernel.longest_bay_bound(free[-1], bay))
        workload = int(ship.kernel.workload_bound(free[0], sum(free), bay))
        bound = max(longest, workload, int(ship.kernel.bound(state, bay)))
        terms = [
            Term("Longest bay", self._longest_bay_working(free, bay), self._time(longest), decides=longest == bound),
            Term("Workload", self._workload_working(free, bay), self._time(workload), decides=workload == bound),
        ]
        if bound in (longest, workload):
            return Bound(terms, "larger", caption="The bound is the larger of two")
        terms.append(Term("Whole bays", self._whole_bays_working(state, bay, bound), self._time(bound), decides=True))
        return Bound(terms, caption="The bound is the largest of three")

    def _longest_bay_working(self, free: Sequence[int], bay: int) -> str:
        longest_left = self.problem.kernel.longest_left[bay]
        return f"first crane free at {self._time(free[-1])} + longest bay left {self._time(longest_left)}"

    def _workload_working(self, free: Sequence[int], bay: int) -> str:
        ship = self.problem
        all_free = free[0]
        work_left = ship.kernel.work_left[bay]
        idle = sum(all_free - time for time in free)
        sharing = counted(min(ship.cranes, ship.variables - bay), "crane")
        to_share = f"{self._time(work_left)} work left − {self._time(idle)} idle until then"
        spread = f"⌈({to_share}) / {sharing}⌉{step_note(ship)}"
        if work_left < idle:
            spread = f"max(0, {spread})"
        return f"all free at {self._time(all_free)} + {spread}"

    def _whole_bays_working(self, state: Array, bay: int, bound: int) -> str:
        """Why no schedule ends just before the bound."""
        kernel = self.problem.kernel
        too_soon = bound - 1
        fitting = self._time(int(kernel.whole_bay_work(state, bay, too_soon)))
        work_left = self._time(kernel.work_left[bay])
        return f"by {self._time(too_soon)}, whole bays fill only {fitting} of the {work_left} left"

    def state_table(self, values: Address) -> StateTable | None:
        """The last columns of the paper's earliestTime table. The crane that works a bay is marked."""
        if not values:
            return None
        ship = self.problem
        first = max(0, len(values) - self._table_columns())
        bays = range(first, len(values))
        state = ship.state_after(values[:first])
        rows: dict[str, list[tuple[str, bool]]] = {f"crane {crane}": [] for crane in range(ship.cranes)}
        for bay in bays:
            ship.kernel.apply(state, bay, values[bay])
            for crane, free in enumerate(ship.earliest(state)):
                is_marked = crane == values[bay]
                rows[f"crane {crane}"].append((self._time(free), is_marked))
        caption = "earliestTime: when each crane can move past each bay"
        if first > 0:
            caption += f" (the last {len(bays)} of {len(values):,})"
        return StateTable(caption, ["bay", *map(ship.bay_label, bays)], rows, first)

    def _table_columns(self) -> int:
        """The longer the times are, the fewer fit in a row."""
        typical_time = self._time(self.problem.kernel.work_left[0] // self.problem.cranes)
        fitting = _TABLE_LETTERS // len(typical_time)
        return max(_FEWEST_TABLE_BAYS, min(_MOST_TABLE_BAYS, fitting))

    def solution_lines(self, solution: Sequence[int]) -> list[str]:
        ship = self.problem
        lines = []
        for crane in range(ship.cranes):
            bays = [bay for bay, worker in enumerate(solution) if worker == crane]
            # A range of the user's labels would not say which labels lie within it.
            names = [ship.bay_label(bay) for bay in bays] if ship.labels else ranges(bays)
            noun = "bay" if len(bays) == 1 else "bays"
            listing = joined(names) or "none"
            lines.append(f"Crane {crane}: {noun} {listing}")
        return lines

    def _time(self, raw: int) -> str:
        return number(self.problem.number(raw))
