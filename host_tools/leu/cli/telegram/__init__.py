"""`leu telegram`. Its modules import the ETCS language only when they run, so that shaping starts quickly."""

import click

from leu.cli.telegram import capture, coding, fields


@click.group("telegram")
def command() -> None:
    """Encode, decode, shape, check, compare and capture telegrams.

    SOURCE is a file with one telegram a line, a .tgm, .udf or .tlg file, - for standard input, or a telegram itself, in
    hex or base64. A bad line is reported by number and the rest go on, with exit status 1.
    """


for _command in (
    coding.shape,
    coding.deshape,
    coding.check,
    fields.decode,
    fields.encode,
    fields.diff,
    fields.group,
    capture.capture,
):
    command.add_command(_command)
