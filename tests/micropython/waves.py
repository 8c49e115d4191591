"""Runs on MicroPython: plays levels through the scan, one sample at a time."""

import micropython
from rig import Rig

from leu_firmware import events
from leu_firmware.bench import Pattern


def play(root, moves, end_ms, gap_ms=0, ripple_at=0):
    """`moves` are [time, lit, fault]. A lit lamp is dark for `gap_ms` of every 10 ms. Returns each output change.

    Every scan runs with the heap locked, and the monitor must never trip.
    """
    rig = Rig(root)
    rig.board.far = 0
    board, service, queue = rig.board, rig.unit.service, rig.unit.events
    changes = []
    in_gap = bytes((time + ripple_at) % 10 < gap_ms for time in range(10))
    lit = fault = at = 0
    moves = [[-int(-time // 1), lit, fault] for time, lit, fault in moves] + [[end_ms + 10, 0, 0]]
    for time in range(rig.unit.period, end_ms, rig.unit.period):
        while moves[at][0] <= time:
            _, lit, fault = moves[at]
            at += 1
        seen = 0 if in_gap[time % 10] else lit
        board.far = seen >> 12 | fault & 0xFFF000
        micropython.heap_lock()
        try:
            cause = service.scan(seen & 0xFFF | (fault & 0xFFF) << 12) and service.monitor.judge()
        finally:
            micropython.heap_unlock()
        assert not cause, "the monitor tripped at %d ms" % time
        if queue.count:
            for place in range(0, queue.count * events.FIELDS, events.FIELDS):
                kind, output, _, _, mask, rank = queue.fields[place : place + events.FIELDS]
                if kind == events.OUTPUT:
                    changes.append([time, output, None if mask == events.NO_MASK else mask, rank])
            queue.count = 0
    return changes


def settle_each(root, patterns, time_ms):
    """Shows each pattern at the pins from a fresh start. Returns each output's mask and line after `time_ms`."""
    rig = Rig(root)
    board, service = rig.board, rig.unit.service
    results = []
    for numbers in patterns:
        pattern = Pattern(*numbers)
        rig.show(0)
        service.force(None)
        now = 0
        while now < time_ms:
            pins, board.far = pattern.sample(0, now), pattern.sample(12, now)
            until = min(pattern.next_edge(now), time_ms)
            for _ in range(now, until, 2):
                assert not (service.scan(pins) and service.monitor.judge())
                now += 2
        rig.unit.events.count = 0
        results.append([[mask, rig.line(index)] for index, (mask, _) in enumerate(rig.selected())])
    return results
