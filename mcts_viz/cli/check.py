"""mcts-viz check"""

from typing import Annotated

from typer import Argument, Exit, Option

from ..errors import InputError
from ..registry.kind import kind_of, load_user_problem


def check(
    target: Annotated[str | None, Argument(metavar="FILE.py:CLASS", help="Your problem.", show_default=False)] = None,
    data: Annotated[
        str | None, Argument(metavar="FILE", help="A data file, passed to the class.", show_default=False)
    ] = None,
    problem: Annotated[
        str | None, Option(metavar="FILE.py:CLASS", help="The same, as the other commands take it.")
    ] = None,
) -> None:
    """Test a problem of your own against brute force, or a sample of a large one. Exits with 1 on a fault."""
    if problem:
        target, data = problem, target
    if target is None:
        raise InputError("Name the class to check, as file.py:Class.")
    own = load_user_problem(target, data)
    code = kind_of(own).user_code
    assert code is not None
    lines, is_sound = code.check(own)
    print(*lines, sep="\n")
    if not is_sound:
        raise Exit(1)
