"""A status in words, with names from the image in service."""

from dataclasses import asdict
from typing import Any

from leu.device.status import Status
from leu.images.contents import Image
from leu.responses import speeds_phrase
from leu.sites.model import CODE_WORDS, INPUTS


def uptime(time_ms: int) -> str:
    """Returns a time such as `2 d 03:04:05.678`."""
    days, seconds = divmod(time_ms // 1000, 86_400)
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{time_ms % 1000:03}"
    return f"{days} d {clock}" if days else clock


def input_rows(status: Status, image: Image | None) -> list[tuple[str, str, str]]:
    """Returns the id, label and state of each input that the site uses or serves."""
    if image is None or not status.codes:
        return []
    labels = {name: "" for reader in image.look_ahead.readers for name in reader.inputs}
    for output in reversed(image.outputs):
        labels |= output.labels
    return [(name, labels[name], CODE_WORDS[status.codes[name]]) for name in INPUTS if name in labels]


def output_lines(status: Status, image: Image | None) -> list[tuple[str, str]]:
    """Returns each output's name and what it sends."""
    lines = []
    for output in status.outputs:
        sends = f"mask {output.mask or 'none'}: response {output.rank + 1} by restriction"
        if image is not None:
            built = image.outputs[output.output - 1]
            speeds = speeds_phrase(built.telegrams[built.response(output.rank)])
            sends = f"{built.selection(output.mask, output.rank)} [{speeds}]"
        lines.append((f"Output {output.output}", sends + ("" if output.settled else " (the inputs are settling)")))
    return lines


def status_record(status: Status, image: Image | None) -> dict[str, Any]:
    """Returns a status as plain data, with the name and the speeds of each output's response."""
    record = asdict(status)
    for output, built in zip(record["outputs"], image.outputs if image else (), strict=False):
        output["response"] = built.response(output["rank"])
        output["speeds"] = speeds_phrase(built.telegrams[output["response"]])
    return record


def link_lines(status: Status, image: Image | None) -> list[tuple[str, str]]:
    """Returns the state of each look-ahead link."""
    if image is None or not status.digest:
        return []
    link = image.look_ahead
    lines = [
        f"from {source.site}: {'up' if up else 'DOWN'}" for source, up in zip(link.sources, status.links, strict=False)
    ]
    lines += [f"answers {reader.site}" for reader in link.readers]
    if lines:
        key = "keyed" if status.link_keyed else "NO LINK KEY, so anyone on the network can forge messages"
        lines.append(f"{key}; {status.link_rejected:,} messages rejected")
    return [("Link", line) for line in lines]


def scan_line(status: Status) -> str:
    """Returns the scan's period and cost."""
    return (
        f"every {status.scan_ms} ms; last {status.scan_us} us, worst {status.worst_scan_us} us; "
        f"{status.overruns} overruns; longest delay {status.worst_delay_ms} ms"
    )


def table_of(status: Status) -> str:
    """Names the table that an LEU runs, or says why it runs none."""
    if status.digest:
        return f"site {status.site}, revision {status.revision}, digest {status.digest}"
    if status.stored is None:
        return "no table: the lines are silent"
    why = status.silenced or "finding the stored image damaged"
    return f"site {status.site}, OUT OF SERVICE: the lines are silent after {why}"
