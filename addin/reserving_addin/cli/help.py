"""--help in plain text, with its flags and commands under headings."""

from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand, TyperGroup

#: The help of each flag, by heading and then by name.
Topics = Mapping[str, Mapping[str, str]]


def under(helps: Mapping[str, str], headings: Mapping[str, str], rest: str = "Options") -> Topics:
    """Each heading names its flags, with spaces between. Any others go under `rest`."""
    topics = {
        heading: {name: helps[name] for name in names.split() if name in helps}
        for heading, names in headings.items()
    }
    placed = {name for topic in topics.values() for name in topic}
    return topics | {rest: {name: text for name, text in helps.items() if name not in placed}}


def _write(formatter: Any, entries: list[tuple[str, tuple[str, str]]]) -> None:
    for heading in dict.fromkeys(heading for heading, _ in entries):
        with formatter.section(heading):
            formatter.write_dl([row for own, row in entries if own == heading], col_max=24)


# Typer groups only when it draws with rich, which also puts every error in a box.
class Command(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        entries = []
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                own = getattr(parameter, "rich_help_panel", None)
                entries.append((own or f"{parameter.param_type_name.capitalize()}s", row))
        _write(formatter, entries)


class Commands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        entries = [
            (str(getattr(command, "rich_help_panel", "")), (name, command.get_short_help_str(200)))
            for name, command in self.commands.items()
        ]
        _write(formatter, entries)
