"""Help in the user's terms: FILE and N, not Python's types."""

from functools import partial
from typing import Any

from typer.core import TyperCommand, TyperGroup


class _PlainHelp:
    def format_help(self, context: Any, formatter: Any) -> None:
        for parameter in context.command.get_params(context):
            # Typer has no setting for this column, and fills it with <bool>, <list[str]> and [x>=1].
            parameter.display_type_rich = partial(_value_label, parameter)
            parameter._get_number_range_help_str = lambda: None
        super().format_help(context, formatter)  # type: ignore[misc]


def _value_label(parameter: Any, ctx: Any) -> str | None:
    """What follows an option. Nothing follows a flag, and an argument's name says it all."""
    if parameter.param_type_name != "option" or parameter.is_flag:
        return None
    return str(parameter.metavar or parameter.name.upper())


class Command(_PlainHelp, TyperCommand):
    pass


class Group(_PlainHelp, TyperGroup):
    pass
