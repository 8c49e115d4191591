"""A board with nothing but pins and lines, in a time that its owner advances."""

from leu_firmware.board import NO_SAMPLE, Board
from leu_firmware.image_format import MAX_OUTPUTS

HALF_BITS_A_SECOND = 1_128_960
_CAPTURED_BITS = 1200


class VirtualBoard(Board):
    """`pins` is the sample that the firmware reads, and `due_ms` the time that it has yet to scan."""

    name = "sim"

    def __init__(self, root: str) -> None:
        self.root = root.rstrip("/") + "/"
        self.pins = 0
        self.due_ms = 0
        self.period_ms = 2
        self.c4_inputs = self._was_high = 0
        self.jumper_fitted = True
        self.telegrams = [bytearray(128) for _ in range(MAX_OUTPUTS)]
        self.bits = [0] * MAX_OUTPUTS  # of each telegram; 0 while the line is silent

    def start_sampling(self, period_ms: int) -> None:
        self.period_ms = period_ms
        self.due_ms = 0

    def sample(self) -> int:
        if self.due_ms < self.period_ms:
            return NO_SAMPLE
        self.due_ms -= self.period_ms
        return self.pins

    def advance(self, time_ms: int) -> bool:
        self.due_ms += time_ms
        return True

    def jumper(self) -> bool:
        return self.jumper_fitted

    def send(self, output: int, store: bytearray, offset: int, bits: int) -> None:
        telegram = self.telegrams[output]
        for index in range(128):
            telegram[index] = store[offset + index]
        self.bits[output] = bits

    def silence(self, output: int) -> None:
        self.bits[output] = 0

    def line_intact(self, output: int, store: bytearray, offset: int, bits: int) -> bool:
        telegram = self.telegrams[output]
        for index in range(128):
            if telegram[index] != store[offset + index]:
                return False
        return self.bits[output] == bits

    def wire(self, c4_inputs: int, spare_pin: bool) -> None:
        self.c4_inputs = c4_inputs
        self.pulses(True)

    def pulses(self, forget: bool) -> int:
        high = (self.pins | self.pins >> 12) & self.c4_inputs
        risen = high & ~self._was_high
        if forget:
            self._was_high = high
        return risen

    def sending(self, output: int) -> bytearray:
        """Returns the telegram on a line, which is empty if the line is silent."""
        return self.telegrams[output][: (self.bits[output] + 7) // 8]

    def capture(self, output: int) -> tuple[int, bytes]:
        """Line-codes the repeating telegram, from any bit and in either polarity. Ref: SUBSET-036, clause 5.3.

        A bit is two opposite half-bits. A 1 keeps the phase of the bit before, and a 0 changes it.
        """
        telegram, bits = self.telegrams[output], self.bits[output]
        levels = bytearray(_CAPTURED_BITS // 4)
        if bits:
            chance = self.random(3)
            at = (chance[0] << 8 | chance[1]) % bits
            phase = 1 + (chance[2] & 1)
            for index in range(_CAPTURED_BITS):
                if not telegram[at >> 3] & 0x80 >> (at & 7):
                    phase ^= 3
                levels[index >> 2] |= phase << 6 - 2 * (index & 3)
                at = (at + 1) % bits
        return HALF_BITS_A_SECOND, bytes(levels)
