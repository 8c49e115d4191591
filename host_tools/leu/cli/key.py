"""`leu key`."""

from pathlib import Path

import click

from leu.cli.connection import key_option, port_option
from leu.cli.output import say
from leu.device.client import connect
from leu.device.keys import new_key, read_key

_link_option = click.option("--link", is_flag=True, help="The link key, which LEUs that exchange look-ahead share.")


@click.group()
def command() -> None:
    """Make, install or remove a key.

    With a command key installed, an LEU obeys only commands signed with it. A lost key cannot be recovered: the
    board must be erased.
    """


@command.command()
@click.argument("file", type=click.Path(path_type=Path))
def new(file: Path) -> None:
    """Write a new random key to FILE."""
    new_key(file)
    say(f"Wrote {file}. Keep a copy somewhere safe, then run `leu key install {file}`.")


@command.command()
@click.argument("file", type=click.Path(path_type=Path))
@port_option
@key_option
@_link_option
def install(file: Path, port: str | None, key: bytes | None, link: bool) -> None:
    """Install the key in FILE. If the LEU has a command key already, give that with --key."""
    wanted = read_key(file)
    with connect(port, key) as leu:
        leu.set_key(wanted, link)
    after = "Install it at the other end too." if link else f"From now on, give `--key {file}` or set LEU_KEY."
    say(f"The {'link' if link else 'command'} key is installed on {leu.port}. {after}")


@command.command()
@port_option
@key_option
@_link_option
def remove(port: str | None, key: bytes | None, link: bool) -> None:
    """Remove a key."""
    with connect(port, key) as leu:
        leu.set_key(None, link)
    say(f"The LEU on {leu.port} has no {'link' if link else 'command'} key.")
