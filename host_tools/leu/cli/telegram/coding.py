"""`leu telegram shape`, `deshape` and `check`."""

from typing import Any

import click

from eurobalise.coding import engine
from eurobalise.files import batches
from leu.cli.output import notice
from leu.cli.telegram.listing import listing_options, open_listing
from leu.cli.telegram.source import Source

_source = click.argument("argument", metavar="SOURCE")
_jobs = click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 1024),
    default=engine.cores,
    metavar="N",
    help="Cores to use; all by default.",
)
_SLOW_BATCH = 1000


@click.command()
@_source
@_jobs
@click.option("--all", "every", is_flag=True, help="List every valid candidate, not only the first.")
@listing_options
def shape(argument: str, jobs: int, every: bool, **options: Any) -> None:
    """Shape user data into telegrams (SUBSET-036)."""
    source = Source(argument)
    with open_listing(source, "shaped", options, candidates=every) as listing:
        for number, batch in enumerate(source.entries()):
            if not engine.native and not number and len(batch) >= _SLOW_BATCH:
                notice("note: the C shaper is not in use, so this is slow. Install again with a C compiler present.")
            batches.shape(batch, jobs)
            if every:
                for entry in batch:
                    listing.write([entry] if entry.problem else list(batches.candidates(entry)))
            else:
                listing.write(batch)
    source.finish()


@click.command()
@_source
@_jobs
@listing_options
def deshape(argument: str, jobs: int, **options: Any) -> None:
    """Recover the user data, as a receiver does."""
    source = Source(argument)
    with open_listing(source, "unshaped", options) as listing:
        for batch in source.entries():
            batches.require_shaped(batch)
            batches.receive(batch, jobs)
            listing.write(batch)
    source.finish()


@click.command()
@_source
@_jobs
@listing_options
def check(argument: str, jobs: int, **options: Any) -> None:
    """Check every condition of SUBSET-036.

    On an unshaped;shaped line, the telegram must also carry that user data, or it breaks `mismatch`.
    """
    source = Source(argument)
    with open_listing(source, "verdict", options) as listing:
        for batch in source.entries():
            batches.require_shaped(batch)
            batches.check(batch, jobs)
            listing.write(batch)
            source.failed |= any(entry.breaks for entry in batch)
    source.finish()
