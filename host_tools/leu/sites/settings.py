"""The parts of `site.toml` that belong to the whole LEU: identity, timing, wiring, look-ahead and accepted warnings."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from ipaddress import IPv4Address, IPv4Network

from leu.sites.model import LOCAL_INPUTS, LOOK_AHEAD_INPUTS, Acceptance, LookAhead, Reader, Site, Source, Timing, Wiring
from leu.sites.schema import BadKey, build, convert, entries, join, keys
from leu.sites.spelling import quoted
from leu_firmware.image_format import MAX_C4_MS, MAX_READERS, MAX_SITE_ID, MAX_SOURCES, MIN_C4_MS, TIMING_LIMITS


def check_range(value: int, least: int, greatest: int, key: str) -> None:
    """Refuses a number outside its limits."""
    if not least <= value <= greatest:
        raise BadKey(key, f"is {value}. Use {least} to {greatest}.")


def check_count(count: int, least: int, greatest: int, key: str) -> None:
    """Refuses a list of the wrong length."""
    if not least <= count <= greatest:
        raise BadKey(key, f"has {count} entries. Give {least} to {greatest}.")


def check_id(name: str, key: str) -> None:
    """Refuses a site id that an LEU cannot hold."""
    if not (0 < len(name.encode(errors="replace")) <= MAX_SITE_ID and name.isprintable()):
        raise BadKey(key, f"is {quoted(name)}. Use printable text of 1 to {MAX_SITE_ID} bytes in UTF-8.")


def read_timing(value: object) -> Timing:
    """Reads `[timing]`, and refuses settings with which a flash could not be told from a change of aspect."""
    timing = build(Timing, value, "timing")
    for name, least, greatest in TIMING_LIMITS:
        check_range(getattr(timing, name), least, greatest, f"timing.{name}")
    if timing.debounce_ms < timing.scan_ms:
        raise BadKey("timing.debounce_ms", f"is shorter than one scan. Use at least scan_ms, {timing.scan_ms}.")
    blur_ms = timing.skew_ms + 4 * timing.debounce_ms + 2 * timing.scan_ms
    for phase in ("lit", "dark"):
        key = f"timing.{phase}_min_ms"
        least, greatest = getattr(timing, f"{phase}_min_ms"), getattr(timing, f"{phase}_max_ms")
        if least > greatest:
            raise BadKey(key, f"is {least}, above {phase}_max_ms, {greatest}. Lower the one or raise the other.")
        if least <= blur_ms:
            raise BadKey(
                key,
                f"is {least}, too short to tell a flash from a change of aspect. It must be above skew_ms + "
                f"4 x debounce_ms + 2 x scan_ms, which is {blur_ms}. Raise it, or lower those.",
            )
    return timing


def read_wiring(value: object, site: Site) -> Wiring:
    """Reads `[wiring]`, for a site that is otherwise complete."""
    table = dict(keys(value, "wiring", ("c4", "c4_ms", "output_4_gpio")))
    if table and site.format == 1:
        raise BadKey("wiring", "needs format 2. Write format = 2: `leu diff` shows what that changes.")
    if table and not site.has_leu:
        raise BadKey("wiring", "is for an LEU, and this site has none. Remove it.")
    named = convert(Mapping[str, str], table.pop("c4", {}), "wiring.c4")
    numbers = [str(output.number) for output in site.outputs]
    lamps = {name for output in site.outputs for name in output.table.labels}
    lamps |= {name for reader in site.look_ahead.readers for name in reader.inputs}
    for number, name in named.items():
        key = join("wiring.c4", number[:80])
        if number not in numbers:
            raise BadKey(key, 'is no output of this LEU. Give an output\'s number and its input, as c4 = { 1 = "B6" }.')
        if name.upper() not in LOCAL_INPUTS:
            raise BadKey(key, f"unknown input {quoted(name)}. Use one of A1 to A6 and B1 to B6.")
        if name.upper() in lamps:
            raise BadKey(key, f"is {name.upper()}, which a table or another LEU reads as a lamp. Use a free input.")
    _once((("wiring.c4", name.upper()) for name in named.values()), "Give each balise its own input.")
    c4 = tuple(sorted((int(number), name.upper()) for number, name in named.items()))
    wiring = build(Wiring, table, "wiring", c4=c4)
    check_range(wiring.c4_ms, MIN_C4_MS, MAX_C4_MS, "wiring.c4_ms")
    if "c4_ms" in table and not c4:
        raise BadKey("wiring.c4_ms", 'counts only with a C4 input. Add one, as c4 = { 1 = "B6" }, or remove this.')
    if wiring.output_4_gpio not in (15, 27):
        raise BadKey("wiring.output_4_gpio", f"is {wiring.output_4_gpio}. Use 15 or 27.")
    return wiring


def read_look_ahead(value: object, site: str) -> LookAhead:
    """Reads `[look_ahead]` with its sources and readers."""
    table = dict(convert(dict, value, "look_ahead"))
    sources = [(key, _source(item, key)) for key, item in entries(table.pop("source", []), "look_ahead.source")]
    readers = [(key, _reader(item, key)) for key, item in entries(table.pop("reader", []), "look_ahead.reader")]
    check_count(len(sources), 0, MAX_SOURCES, "look_ahead.source")
    check_count(len(readers), 0, MAX_READERS, "look_ahead.reader")
    for name in table.keys() & {"sources", "readers"}:
        raise BadKey(f"look_ahead.{name}", f"unknown key. Write [[look_ahead.{name[:-1]}]].")
    for ends in (sources, readers):
        _once(((f"{key}.site", end.site) for key, end in ends), "Join the two entries.")
        for key, end in ends:
            check_id(end.site, f"{key}.site")
            if end.site == site:
                raise BadKey(f"{key}.site", "is this site. Name the LEU at the other end.")
    _once(((f"{key}.inputs", name) for key, source in sources for name in source.inputs), "Feed it from one source.")
    link = build(LookAhead, table, "look_ahead", sources=(), readers=())
    for name in ("address", "netmask", "gateway"):
        _check_address(getattr(link, name), f"look_ahead.{name}")
    if link.netmask not in _NETMASKS:
        raise BadKey("look_ahead.netmask", f'is {quoted(link.netmask)}. Write a netmask, as "255.255.255.0".')
    check_range(link.port, 1, 65_535, "look_ahead.port")
    return replace(link, sources=tuple(end for _, end in sources), readers=tuple(end for _, end in readers))


_NETMASKS = {str(IPv4Network((0, length)).netmask) for length in range(33)}


def _source(value: object, key: str) -> Source:
    source = build(Source, value, key)
    _check_address(source.address, f"{key}.address")
    check_range(source.port, 1, 65_535, f"{key}.port")
    check_count(len(source.inputs), 1, len(LOOK_AHEAD_INPUTS), f"{key}.inputs")
    _once(((f"{key}.inputs", name.upper()) for name in source.inputs), "Remove one.")
    feeds = {}
    for name, far in source.inputs.items():
        if name.upper() not in LOOK_AHEAD_INPUTS:
            raise BadKey(f"{key}.inputs", f'unknown input {quoted(name)}. Feed N1 to N12, as in N1 = "A1".')
        feeds[name.upper()] = _local(far, f"{key}.inputs.{name}")
    return replace(source, inputs={name: feeds[name] for name in LOOK_AHEAD_INPUTS if name in feeds})


def _reader(value: object, key: str) -> Reader:
    reader = build(Reader, value, key)
    check_count(len(reader.inputs), 1, len(LOCAL_INPUTS), f"{key}.inputs")
    return replace(reader, inputs=tuple(sorted({_local(name, f"{key}.inputs") for name in reader.inputs})))


def _local(name: str, key: str) -> str:
    if name.upper() not in LOCAL_INPUTS:
        raise BadKey(key, f"unknown input {quoted(name)}. Only A1 to A6 and B1 to B6 can be read from another LEU.")
    return name.upper()


def _once(names: Iterable[tuple[str, str]], remedy: str) -> None:
    seen = set()
    for key, name in names:
        if name in seen:
            raise BadKey(key, f"names {quoted(name)} a second time. {remedy}")
        seen.add(name)


def _check_address(address: str, key: str) -> None:
    try:
        IPv4Address(address)
    except ValueError:
        raise BadKey(key, f'is {quoted(address)}. Write an IPv4 address, as "192.168.1.10".') from None


def read_acceptance(value: object, key: str) -> Acceptance:
    """Reads one `[[accept]]`."""
    details = dict(convert(dict, value, key))
    rule, reason = (convert(str, details.pop(name, ""), join(key, name)) for name in ("rule", "reason"))
    if not rule:
        raise BadKey(f"{key}.rule", "is missing. Name the rule of the warning.")
    if not any(character.isalnum() for character in reason):
        raise BadKey(f"{key}.reason", "is missing or empty. Write why the warning is acceptable.")
    output = convert(int, details.pop("output"), f"{key}.output") if "output" in details else None
    for name, item in details.items():
        details[name] = convert(str if isinstance(item, str) else int, item, join(key, name))
    return Acceptance(rule, reason, output, details)
