"""mcts-viz check"""

from typer import Exit

from ..errors import InputError
from ..registry.kind import kind_of, load_user_problem
from .front.commands import Check

_FAULT_FOUND = 1


def check(flags: Check) -> None:
    target = flags.target
    data_file = flags.data
    if flags.problem:
        # The flag names the class, so the first argument is the data file.
        target = flags.problem
        data_file = flags.target
    if target is None:
        raise InputError("Name the class to check, as file.py:Class.")
    problem = load_user_problem(target, data_file)
    code = kind_of(problem).user_code
    assert code is not None
    lines, is_sound = code.check(problem)
    print(*lines, sep="\n")
    if not is_sound:
        raise Exit(_FAULT_FOUND)
