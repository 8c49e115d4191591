"""Runs on MicroPython: LEUs joined by a network that misbehaves to order."""

import random

from rig import Rig


class Network:
    """Every message goes to every other LEU, as on a shared line."""

    def __init__(self, roots, seed):
        random.seed(seed)
        self.roots = roots
        self.rigs = [Rig(root) for root in roots]
        self.now = 0
        self.in_flight, self.history = [], []
        self.recording = True
        self.behave()

    def behave(self, loss=0, delay=(0, 0), repeat=0, replay=0, corrupt=0, mute=(), reflect=False):
        self.loss, self.delay, self.repeat, self.replay, self.corrupt = loss, delay, repeat, replay, corrupt
        self.mute, self.reflect = mute, reflect

    def restart(self, index):
        pins = self.rigs[index].board.pins
        self.rigs[index] = Rig(self.roots[index])
        self.rigs[index].board.pins = pins

    def _post(self, sender, message):
        if random.random() < self.corrupt:
            at = random.randrange(len(message))
            message = message[:at] + bytes([message[at] ^ 1 << random.randrange(8)]) + message[at + 1 :]
        self.in_flight.append((self.now + random.randint(*self.delay), sender, message))

    def step(self):
        self.now += 2
        for sender, rig in enumerate(self.rigs):
            rig.step()
            while rig.board.link_out:
                message = rig.board.link_out.pop(0)
                if self.recording and len(self.history) < 400:
                    self.history.append((sender, message))
                if sender not in self.mute and random.random() >= self.loss:
                    for _ in range(3 if random.random() < self.repeat else 1):
                        self._post(sender, message)
        if self.history and random.random() < self.replay:
            self._post(*random.choice(self.history))
        if self.in_flight:
            for due, sender, message in self.in_flight:
                for index, rig in enumerate(self.rigs):
                    if due <= self.now and (index != sender or self.reflect):
                        rig.board.link_in.append(message)
            self.in_flight = [entry for entry in self.in_flight if entry[0] > self.now]

    def hurry(self):
        """Runs 20 ms on a sound link, with the other work done only twice."""
        for _ in range(2):
            for sender, rig in enumerate(self.rigs):
                rig.board.due_ms += 10
                rig.unit.step()
                self.rigs[1 - sender].board.link_in += rig.board.link_out
                rig.board.link_out.clear()

    def play(self, moves, time_ms):
        """`moves` are [time, lit, fault]: inputs 0-11 are the first LEU's, and 12-23 the others'.

        Times count from now. Returns the first LEU's changes.
        """
        start, at, changes = self.now, 0, []
        shown = self.rigs[0].selected()[0]
        while self.now < start + time_ms:
            while at < len(moves) and moves[at][0] <= self.now + 2 - start:
                _, lit, fault = moves[at]
                for index, rig in enumerate(self.rigs):
                    shift = 12 if index else 0
                    rig.board.pins = lit >> shift & 0xFFF | (fault >> shift & 0xFFF) << 12
                at += 1
            self.step()
            selected = self.rigs[0].selected()[0]
            if selected != shown:
                shown = selected
                changes.append([self.now - start, 0] + shown)
        return changes
