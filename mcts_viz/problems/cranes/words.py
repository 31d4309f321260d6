"""What is said about a ship."""

from collections.abc import Sequence
from typing import ClassVar

from ...quantities import counted, listed, number
from ...registry.wording import Bound, StateTable, Term, Wording, joined, ranges, step_note
from ...search.readout.treeview import Address
from .model import Cranes

_TABLE_BAYS = 8
_TABLE_LETTERS = 36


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
        cranes = listed([ship.value_label(depth, value) for value in values], 3)
        return f"Only {cranes} can work {ship.variable_label(depth)} and leave all cranes on the ship."

    def reduction_facts(self, values: Address) -> list[list[str]]:
        ship = self.problem
        free = ship.earliest(ship.state_after(values))
        return [["crane", *map(str, range(ship.cranes))], ["free at", *map(self._time, free)]]

    def bound(self, values: Address) -> Bound:
        ship, kernel, bay, time = self.problem, self.problem.kernel, len(values), self._time
        free = ship.earliest(ship.state_after(values))
        if bay == ship.variables:
            return Bound([Term("Makespan", "every bay has a crane", time(free[0]), decides=True)])

        longest = int(kernel.longest_bay_bound(free[-1], bay))
        workload = int(kernel.workload_bound(free[0], sum(free), bay))
        idle = sum(free[0] - own for own in free)
        sharing = counted(min(ship.cranes, ship.variables - bay), "crane")
        spread = (
            f"⌈({time(kernel.work_left[bay])} work left − {time(idle)} idle until then) / {sharing}⌉{step_note(ship)}"
        )
        if kernel.work_left[bay] < idle:
            spread = f"max(0, {spread})"
        waiting = f"first crane free at {time(free[-1])} + longest bay left {time(kernel.longest_left[bay])}"
        terms = [
            Term("Longest bay", waiting, time(longest), decides=longest >= workload),
            Term("Workload", f"all free at {time(free[0])} + {spread}", time(workload), decides=workload >= longest),
        ]
        whole = int(kernel.bound(ship.state_after(values), bay))
        if whole > max(longest, workload):
            fitting = int(kernel.whole_bay_work(ship.state_after(values), bay, whole - 1))
            working = (
                f"by {time(whole - 1)}, whole bays fill only {time(fitting)} of the {time(kernel.work_left[bay])} left"
            )
            others = [term._replace(decides=False) for term in terms]
            return Bound(
                [*others, Term("Whole bays", working, time(whole), decides=True)],
                caption="The bound is the largest of three",
            )
        return Bound(terms, "larger", caption="The bound is the larger of two")

    def state_table(self, values: Address) -> StateTable | None:
        """The last columns of the paper's earliestTime table. The crane that works a bay is marked."""
        if not values:
            return None
        ship = self.problem
        letters = len(self._time(ship.kernel.work_left[0] // ship.cranes))
        bays = range(len(values))[-max(2, min(_TABLE_BAYS, _TABLE_LETTERS // letters)) :]
        state = ship.state_after(values[: bays[0]])
        rows: dict[str, list[tuple[str, bool]]] = {f"crane {crane}": [] for crane in range(ship.cranes)}
        for bay in bays:
            ship.kernel.apply(state, bay, values[bay])
            for crane, free in enumerate(ship.earliest(state)):
                rows[f"crane {crane}"].append((self._time(free), crane == values[bay]))
        part = f" (the last {len(bays)} of {len(values):,})" if bays[0] else ""
        caption = f"earliestTime: when each crane can move past each bay{part}"
        return StateTable(caption, ["bay", *map(ship.bay_label, bays)], rows, bays[0])

    def solution_lines(self, solution: Sequence[int]) -> list[str]:
        ship, lines = self.problem, []
        for crane in range(ship.cranes):
            bays = [bay for bay, worker in enumerate(solution) if worker == crane]
            # A range of the user's labels would not say which labels lie within it.
            names = list(map(ship.bay_label, bays)) if ship.labels else ranges(bays)
            lines.append(f"Crane {crane}: {'bay' if len(bays) == 1 else 'bays'} {joined(names) or 'none'}")
        return lines

    def _time(self, raw: int) -> str:
        return number(self.problem.number(raw))
