"""Runs textbook.py under `sys.settrace`, and notes which lines ran in which phase, and what they left."""

import linecache
import sys
from collections import defaultdict

from mcts_viz import Phase, textbook

_FIRST_LINES = {
    "self.select(": Phase.SELECTION,
    "self.expand(": Phase.EXPANSION,
    "self.simulate(": Phase.SIMULATION,
    "self.backpropagate(": Phase.BACKPROPAGATION,
}


class Tracer:
    """`wanted[iteration, phase][line]` has the expressions to evaluate just after that line.

    `calls[iteration, phase]` gets an entry for each call of a function: its lines, each with the values of every pass.
    """

    def __init__(self, wanted):
        self.wanted = wanted
        self.calls = defaultdict(dict)
        self.when = None
        self.under_way = {}  # for each frame, the line that has begun

    def run(self, twin, budget):
        before = sys.gettrace()
        sys.settrace(self.hear)
        try:
            twin.run(budget)
        finally:
            sys.settrace(before)

    def hear(self, frame, event, _):
        if frame.f_code.co_filename != textbook.__file__ or frame.f_code.co_name.startswith("<"):
            return None
        if frame in self.under_way:
            self.note(frame, self.under_way.pop(frame))
        if frame.f_code.co_name == "run" and event == "line":
            self.follow_the_loop(frame)
        if event == "call":
            self.note(frame, frame.f_lineno)
        elif event == "line":
            self.under_way[frame] = frame.f_lineno
        return self.hear

    def follow_the_loop(self, frame):
        text = linecache.getline(textbook.__file__, frame.f_lineno)
        if "for iteration" in text:
            self.loop_line = frame.f_lineno
            self.when = None
        for call, phase in _FIRST_LINES.items():
            if call in text:
                self.when = frame.f_locals["iteration"], phase
                self.note(frame, self.loop_line)  # every phase is inside the loop

    def note(self, frame, line):
        values = {}
        for expression in self.wanted.get(self.when, {}).get(line, ()):
            try:
                value = eval(expression, {}, frame.f_locals)
            except (NameError, AttributeError, ZeroDivisionError):  # not on this pass, which then matches nothing
                continue
            values[expression] = list(value) if isinstance(value, list) else value
        self.calls[self.when].setdefault(frame, defaultdict(list))[line].append(values)
