"""The ways in which bare numbers can mean two things."""

from ...errors import excerpt
from ...quantities import counted
from ..tables import list_format, pair_format
from .report import Answer, Doubt
from .sheet import Row


def order_doubt(first_item: Row, *, has_ids: bool) -> Doubt:
    assumed, other = _orders(has_ids=has_ids)
    content = f"id, {assumed.meaning}" if has_ids else assumed.meaning
    example = excerpt(" ".join(first_item.cells))
    return Doubt(
        assumption=f"Assumed that each row holds {content}. If the weight comes first, pass --columns {other.value}.",
        cause=f"Nothing says whether the profit or the weight comes first, as in {example}.",
        answers=(assumed, other),
    )


def kind_doubt(bays: int, items: int, *, has_ids: bool, is_read_as_ship: bool) -> Doubt:
    """The header's two numbers are the bays and the cranes, or else the capacity and the items."""
    lone, pair = list_format(), pair_format()
    ship = Answer(f"a {lone.owner}", "problem", lone.kind)
    knapsacks = [order._replace(meaning=f"a {pair.owner} with {order.meaning}") for order in _orders(has_ids=has_ids)]
    answers = (ship, *knapsacks) if is_read_as_ship else (*knapsacks, ship)
    others = " or ".join(f"--{answer.hint} {answer.value}" for answer in answers[1:])
    return Doubt(
        assumption=f"Assumed that this is {answers[0].meaning}. If it is not, pass {others}.",
        cause=(
            f"This is either a {lone.owner} of {counted(bays, lone.noun)} for {counted(items, 'crane')}, "
            f"or a {pair.owner} of {counted(items, pair.noun)} with capacity {bays:,}."
        ),
        answers=answers,
        is_grave=True,
    )


def _orders(*, has_ids: bool) -> tuple[Answer, Answer]:
    first = "id," if has_ids else ""
    return (
        Answer("profit, then weight", "columns", f"{first}profit,weight"),
        Answer("weight, then profit", "columns", f"{first}weight,profit"),
    )
