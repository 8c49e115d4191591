"""Runs on MicroPython: feeds the serial port random and mutated frames."""

import random

from rig import unhex

from leu_firmware.frames import with_crc


def _random_bytes(count):
    return bytes(random.getrandbits(8) for _ in range(count))


def _framed(content):
    return b"\x7e" + with_crc(content).replace(b"\x7d", b"\x7d\x5d").replace(b"\x7e", b"\x7d\x5e") + b"\x7e"


def _mutated(data):
    at, kind = random.randrange(len(data)), random.randrange(4)
    if kind == 0:
        return data[:at] + bytes([data[at] ^ 1 << random.randrange(8)]) + data[at + 1 :]
    if kind == 1:
        return data[:at] + data[at + 1 + random.randrange(4) :]
    if kind == 2:
        return data[:at] + _random_bytes(1 + random.randrange(4)) + data[at:]
    return data[:at]


def fuzz(rig, contents, commands, count, seed):
    """Half of the frames have a sound CRC, and so reach the commands. Returns what was seen."""
    random.seed(seed)
    contents = [unhex(content) for content in contents]
    board, unit = rig.board, rig.unit
    digest, line = rig.digest(), rig.line()
    results, steps, scans, upsets = {}, 0, board.scans, 0
    for _ in range(count):
        kind = random.randrange(4)
        if kind == 0:
            board.incoming += _random_bytes(random.randrange(2000 if not random.randrange(200) else 24))
        elif kind == 1:
            board.incoming += _mutated(_framed(random.choice(contents)))
        elif kind == 2:
            board.incoming += _framed(_mutated(random.choice(contents)))
        else:
            head = bytes([1, random.getrandbits(8), random.choice(commands) | random.choice((0, 0, 0x40))])
            board.incoming += _framed(head + _random_bytes(random.choice((0, 1, 2, 4, 5, 8, 16, 32, 33, 49))))
        for _ in range(2 + len(board.incoming) // 128):
            rig.step()
            steps += 1
        if len(board.outgoing) > 5 and board.outgoing[0] == 0x7E and b"\x7d" not in board.outgoing[:5]:
            result = str(board.outgoing[4])
            results[result] = results.get(result, 0) + 1
        board.outgoing = b""
        upsets += unit.table is None or rig.line() != line
    return {
        "results": results,
        "missed": steps - (board.scans - scans),
        "upsets": upsets,
        "same": rig.digest() == digest,
    }
