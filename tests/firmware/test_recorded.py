"""All that two linked LEUs log and say under wild signals, against a recording of it.

The other tests say what is right. This one shows that a change to the scan or the link has changed anything at all.
After a change that is meant to, `RECORD=1 pytest tests/firmware/test_recorded.py` records afresh.
"""

import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from leu.sites.model import LookAhead, Reader, Source
from tests.firmware.wild import wild_image, wild_moves
from tests.tables import install

RECORDING = Path(__file__).with_name("recorded.json")
SEEDS = range(16)
PLAY = """
import binascii, random
from network import Network
from leu_firmware.status import codes
def play(roots, moves, seed, linked):
    net, crcs, count = Network(roots, seed), [0, 0, 0], 0
    if not linked:
        del net.rigs[1]
    def note(what, value):
        crcs[what] = binascii.crc32(repr(value).encode(), crcs[what])
    for rig in net.rigs:
        rig.unit.log.flush = rig.unit.service.table.self_test.step = lambda: True
    for (start, lit, fault), (end, _, _) in zip(moves, moves[1:]):
        if start // 7000 != end // 7000:
            net.behave(*random.choice(((0,), (0,), (0.3, (0, 60), 0.2), (0, (100, 260)), (1,))))
            net.rigs[0].board.lost = random.choice((0, 0, 1 << 24))
        for index, rig in enumerate(net.rigs):
            rig.board.pins = lit >> 12 * index & 0xFFF | (fault >> 12 * index & 0xFFF) << 12
        net.rigs[0].board.far = -1 if linked else lit >> 12 | fault & 0xFFF000
        for _ in range(start // 2, end // 2) if linked else ():
            net.step()
        if not linked:
            net.rigs[0].board.due_ms += end - start
            while net.rigs[0].board.due_ms >= net.rigs[0].unit.period:
                net.rigs[0].unit.step()
        queue, service = net.rigs[0].unit.events, net.rigs[0].unit.service
        note(0, list(queue.fields[: 6 * queue.count]))
        note(1, (codes(service.scanner), [output.settled for output in service.scanner.outputs], service.link.rejected))
        note(2, [(message[28:-16]) for _, message in net.history])
        count, queue.count, net.history = count + queue.count, 0, []
    return {"events": count, "log": crcs[0], "status": crcs[1], "messages": crcs[2]}
"""


@pytest.mark.parametrize("seed", SEEDS)
def test_the_firmware_does_what_it_did(puppet, root, seed):
    image = wild_image(seed)
    feeds = {name: "A1" if name == "N1" else "B6" for name in image.outputs[0].labels if name[0] == "N"}
    linked = bool(feeds) and image.timing.scan_ms == 2 and seed % 4 != 0
    near = replace(image, site="near", look_ahead=LookAhead(sources=(Source("far", feeds),) * linked))
    far = replace(image, site="far", look_ahead=LookAhead(readers=(Reader("near", ("A1", "B6")),)))
    puppet.do(PLAY)
    moves = wild_moves(image, seed, 100_000 if linked else 400_000)
    found = puppet("play(*args)", [install(end, root / end.site) for end in (near, far)], moves, seed, linked)
    recording = json.loads(RECORDING.read_text())
    if os.environ.get("RECORD"):
        recording[str(seed)] = found
        RECORDING.write_text(
            "{\n" + ",\n".join(f'"{key}": {json.dumps(row)}' for key, row in recording.items()) + "\n}\n"
        )
    assert found["events"] > 20 and found == recording[str(seed)]
