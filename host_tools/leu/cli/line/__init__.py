"""`leu line`. Each sub-command is the `command` of the module of its name, imported only when it runs."""

import importlib

import click

COMMANDS = {
    "new": "Write an example line to edit.",
    "design": "Assess a line, place its balise groups and write their sites.",
    "prove": "Drive trains over a design, and find what it does not protect.",
    "journey": "Print the balises that a train meets, for `leu drive`.",
    "report": "Write a design's report as one HTML file.",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        found: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return found

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_Commands)
def command() -> None:
    """Design a whole line from its track chart, and prove the design with trains.

    A line is a folder with line.toml and its tables, as CSV or in line.xlsx. Start one with `leu line new`.
    """
