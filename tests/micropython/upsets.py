"""Runs on MicroPython: flips one bit of the channels' state at a time, and times what is then wrong-side."""

from array import array

from leu_firmware.bench import Pattern


def fields(service):
    """Returns (name, holder, key, bits) for every number that the scan, the monitor and the link keep."""
    scanner, link = service.scanner, service.link
    things = [("service", service), ("scanner", scanner), ("monitor", service.monitor), ("link", link)]
    things += [("output", output) for output in scanner.outputs] + [("source", source) for source in link.sources]
    found, seen = [], [output.masks for output in service.table.outputs] + [service.table.outputs[0].store]
    for title, thing in things:
        for name, value in sorted(thing.__dict__.items()):
            if isinstance(value, (bool, int)):
                found.append((title + "." + name, thing, name, 1 if isinstance(value, bool) else 30))
            for words in value if isinstance(value, tuple) else [value]:
                if isinstance(words, (array, bytearray, list)) and not any(words is other for other in seen):
                    seen.append(words)
                    bits = 30 if isinstance(words, list) else 8 * len(bytes(words)) // len(words)
                    found += [("%s.%s[%d]" % (title, name, at), words, at, bits) for at in range(len(words))]
    return found


def _get(holder, key):
    return getattr(holder, key) if isinstance(key, str) else holder[key]


def _set(holder, key, value):
    if isinstance(key, str):
        setattr(holder, key, value)
    else:
        holder[key] = value


class Bench:
    """The first rig is judged, and the last is upset. `step` runs them all for `step_ms`."""

    def __init__(self, rigs, step, step_ms, telegrams):
        self.rigs, self._step, self._step_ms = rigs, step, step_ms
        self._ranks = {telegram: rank for rank, telegram in enumerate(telegrams)}
        self._ranks[""] = -1
        for rig in rigs:
            rig.unit.log.flush = lambda: None

    def show(self, lit, pulsating, rank, time_ms):
        """Returns the longest time for which the line was less restrictive than `rank`, or carried no known telegram.

        The aspect is shown for `time_ms`, and for up to 6 s more while the line is wrong.
        """
        pattern, wrong_ms, longest_ms = Pattern(lit, pulsating, 0, 500, 500), 0, 0
        for now in range(0, time_ms + 6000, self._step_ms):
            for index, rig in enumerate(self.rigs):
                rig.board.pins = pattern.sample(12 * index, now)
            self._step()
            if now % 100 == 0:
                if self.rigs[0].unit.service is None and not self.rigs[0].line():
                    break  # silent for good
                wrong_ms = wrong_ms + 100 if self._ranks.get(self.rigs[0].line(), 99) > rank else 0
                longest_ms = max(longest_ms, wrong_ms)
                if now >= time_ms and not wrong_ms:
                    break
        return longest_ms

    def upset_each(self, victim, aspects, share, only):
        """Flips one bit in `share` of the fields named like `only`, each from this state, and shows the aspects."""
        services = [rig.unit.service for rig in self.rigs]
        saved = [(holder, key, _get(holder, key)) for service in services for _, holder, key, _ in fields(service)]
        lines = [(bytes(rig.board.telegrams[0]), rig.board.bits[0]) for rig in self.rigs]
        count = tried = silenced = 0
        worst = (0, "")
        for name, holder, key, bits in fields(services[victim]):
            for bit in range(bits):
                count += 1
                if count % share or only not in name:
                    continue
                value = _get(holder, key) ^ 1 << bit
                _set(holder, key, value - (1 << 32) if value >> 31 else value)
                worst = max(worst, (max(self.show(*aspect) for aspect in aspects), "%s bit %d" % (name, bit)))
                tried += 1
                silenced += self.rigs[victim].unit.service is None
                for each in saved:
                    _set(*each)
                for rig, service, line in zip(self.rigs, services, lines):
                    rig.unit.service, rig.unit.silenced, rig.unit.events.count = service, 0, 0
                    rig.board.telegrams[0][:], rig.board.bits[0] = line
                    rig.board.link_in.clear()
                    service.scanner.far = service.scanner.heard
        return tried, silenced, worst
