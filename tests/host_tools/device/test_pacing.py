"""Requests to a slow device, and over a wire that loses frames, in virtual time."""

import random
from collections import Counter

import pytest

from leu.device.errors import PortError
from leu.device.frames import FrameReader, frame
from leu.device.session import Session
from leu_firmware import protocol


class Device:
    """Takes `cost_s` over each copy that reaches it, one after another. Each frame is lost with chance `loss`."""

    def __init__(self, cost_s, loss=0.0, seed=0):
        self.cost_s, self.loss, self.random = cost_s, loss, random.Random(seed)
        self.now = self.free_at = 0.0
        self.copies, self.replies = Counter(), []

    def write(self, data):
        (request,) = FrameReader().feed(data)
        self.copies[request] += 1
        if self.random.random() >= self.loss:
            self.free_at = max(self.free_at, self.now) + self.cost_s
            if self.random.random() >= self.loss:
                self.replies.append((self.free_at, frame(bytes([1, request[1], request[2] | protocol.REPLY, 0]))))

    def read(self):
        self.now += 0.02
        return self.replies.pop(0)[1] if self.replies and self.replies[0][0] <= self.now else b""


def session_on(device):
    """Returns a session that has had one quick answer, as after the first status."""
    session, slow = Session(device, "PORT", lambda: device.now), (device.cost_s, device.loss)
    device.cost_s = device.loss = 0
    session.request(protocol.STATUS)
    device.cost_s, device.loss = slow
    return session


@pytest.mark.parametrize("cost_s", [0.3, 0.45, 0.6, 1, 2, 3.5])
def test_a_slow_device_soon_gets_one_copy_of_each_request(cost_s):
    device = Device(cost_s)
    session = session_on(device)
    for _ in range(40):
        session.request(protocol.DATA)
    assert list(device.copies.values())[3:] == [1] * 38


@pytest.mark.parametrize("seed", range(10))
def test_a_wire_that_loses_frames_gets_its_copies_soon(seed):
    device = Device(0.01, loss=0.2, seed=seed)
    session = session_on(device)
    for _ in range(200):
        session.request(protocol.DATA)
    assert device.now < 200 * 0.3


def test_a_device_that_was_slow_and_then_stops_is_given_up():
    device = Device(3.5)
    session = session_on(device)
    for _ in range(5):
        session.request(protocol.DATA)
    device.loss, began = 1, device.now
    with pytest.raises(PortError, match="stopped answering"):
        session.request(protocol.DATA)
    assert device.now - began < 8.1
