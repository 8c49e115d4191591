"""The parts of an image in words, as `leu show`, `leu diff` and the report all give them."""

from collections.abc import Mapping

from leu.sites.model import ANY, CODE_WORDS, INPUTS, Mask, Reader, Source, Timing, Wiring

_UNSET_ADDRESS = "0.0.0.0"


def input_name(name: str, labels: Mapping[str, str]) -> str:
    return f"{name} {labels.get(name, '')}".strip()


def mask_name(mask: Mask) -> str:
    return f"{mask.number} ({mask.aspect})" if mask.aspect else str(mask.number)


def state_text(codes: Mapping[str, str], labels: Mapping[str, str]) -> str:
    """Returns `A3 Y pulsating, A4 G off`, without the inputs that may be anything."""
    tested = [name for name in INPUTS if codes.get(name, ANY) != ANY]
    return ", ".join(f"{input_name(name, labels)} {CODE_WORDS[codes[name]]}" for name in tested) or "any state"


def source_text(source: Source) -> str:
    feeds = ", ".join(f"{name} from its {source.inputs[name]}" for name in INPUTS if name in source.inputs)
    address = "" if source.address == _UNSET_ADDRESS else f" at {source.address}"
    return f"{source.site}{address}, port {source.port}: {feeds}"


def reader_text(reader: Reader) -> str:
    return f"{reader.site} may read {', '.join(name for name in INPUTS if name in reader.inputs) or 'nothing'}"


def timing_rows(timing: Timing) -> list[tuple[str, str]]:
    return [
        ("Scan period", f"{timing.scan_ms} ms"),
        ("Pulses and gaps ignored", f"up to {timing.debounce_ms} ms"),
        ("Inputs of one change move within", f"{timing.skew_ms} ms"),
        ("A pulsating lamp is lit for", f"{timing.lit_min_ms} to {timing.lit_max_ms} ms"),
        ("A pulsating lamp is dark for", f"{timing.dark_min_ms} to {timing.dark_max_ms} ms"),
        ("Longest hold while unsettled", f"{timing.hold_ms} ms"),
    ]


def wiring_rows(wiring: Wiring) -> list[tuple[str, str]]:
    """Returns what differs from the usual wiring."""
    rows = [
        (f"C4 of output {number}", f"on {name}; a change waits up to {wiring.c4_ms} ms") for number, name in wiring.c4
    ]
    return rows + [("Output 4", f"on GP{wiring.output_4_gpio}")] * (wiring.output_4_gpio != Wiring.output_4_gpio)
