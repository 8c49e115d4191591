"""Starting a site that builds as it is."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from leu.errors import LeuError
from leu.files import write_atomic
from leu.sites.circuits import Circuit, find_circuit
from leu.sites.compose import compose
from leu.sites.design import Design
from leu.sites.folders import existing
from leu.sites.model import ANY, CODES, SITE_FILE
from leu.sites.spelling import quoted
from leu.sites.starter import Figures, example_id, example_responses
from leu.sites.template import Draft, site_toml
from leu.tables import write_csv, write_xlsx
from leu_firmware.image_format import MAX_SITE_ID


def new_site(
    circuit: str | Design,
    folder: Path,
    *,
    xlsx: bool = False,
    site_id: str | None = None,
    description: str | None = None,
    line_speed_kmh: float | None = None,
    turnout_speed_kmh: float | None = None,
    toe_m: float | None = None,
    exit_speed_kmh: float | None = None,
    line_speed_high_kmh: float | None = None,
    exit_speed_high_kmh: float | None = None,
    notify: Callable[[str], None] = lambda notice: None,
) -> None:
    """Writes `site.toml` and the table, from a standard circuit's name or a `Design`. Nothing is overwritten.

    The figures replace the examples. The id is the folder's name, unless it is given.
    """
    folder = Path(folder)
    figures = Figures(
        line_speed_kmh, turnout_speed_kmh, toe_m, exit_speed_kmh, line_speed_high_kmh, exit_speed_high_kmh
    )
    standard = find_circuit(circuit) if isinstance(circuit, str) else None
    draft = compose(circuit, figures) if isinstance(circuit, Design) else _draft(find_circuit(circuit), figures)
    if (turnout_speed_kmh, toe_m, exit_speed_kmh) != (None,) * 3 and not any(r.post_turnout for r in draft.responses):
        raise LeuError("this circuit protects no turnout. Choose one that does: `leu circuits` lists them.")
    if description is not None:
        draft = replace(draft, description=description)
    name = os.path.basename(os.path.abspath(folder)) if site_id is None else site_id
    _write(draft, folder, name, "masks.xlsx" if xlsx else "masks.csv", figures)
    if len(name.encode(errors="replace")) > MAX_SITE_ID:
        notify(f"A site id holds {MAX_SITE_ID} bytes, so this one is {quoted(example_id(name))}.")
    if standard and standard.source == "reconstructed":
        notify(_reconstructed(standard))


def _reconstructed(circuit: Circuit) -> str:
    return (
        f"The table of circuit {circuit.circuit} is reconstructed from its neighbours, because it was illegible.\n"
        f"Check every row against section {circuit.section} of the standard."
    )


def _draft(circuit: Circuit, figures: Figures) -> Draft:
    origin = [
        f"Standard circuit {circuit.circuit}: section {circuit.section} of Transport for NSW's AMS Circuit Design "
        "Standard, model-transcribed."
    ]
    if circuit.source == "reconstructed":
        origin += _reconstructed(circuit).splitlines()
    description = f"Standard circuit {circuit.circuit}: {circuit.function}, {circuit.sensing} sensing"
    return Draft(
        tuple(origin), description, circuit.header, circuit.rows, example_responses(circuit.responses, figures)
    )


def _write(draft: Draft, folder: Path, site_name: str, table: str, figures: Figures) -> None:
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise LeuError(f"{folder}: is a file. Name a new or empty folder.")
    for name in (SITE_FILE, "masks.csv", "masks.xlsx"):
        if found := existing(folder / name):
            raise LeuError(f"{found}: already exists, and was left as it is. Name a new or empty folder.")
    made = not os.path.exists(folder)
    try:
        if table.endswith(".xlsx"):
            choices: dict[str, tuple[str, ...]] = dict.fromkeys(draft.header[2:-1], (*CODES, ANY))
            choices[draft.header[-1]] = tuple(response.name for response in draft.responses)
            write_xlsx(folder / table, draft.header, draft.rows, title="Masks", choices=choices)
        else:
            write_csv(folder / table, draft.header, draft.rows)
        write_atomic(folder / SITE_FILE, site_toml(draft, site_name, table, figures))
    except BaseException:
        with suppress(OSError):
            (folder / table).unlink(missing_ok=True)
            if made:
                folder.rmdir()
        raise
