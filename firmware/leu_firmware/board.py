"""What the firmware needs of the hardware. A port subclasses `Board` and hands it to `leu_firmware.unit.run`."""

from .compat import const

NO_SAMPLE = const(-1)
FAULT_SHIFT = const(12)  # a sample: bits 0-11 are lit (A1-A6, B1-B6), and bits 12-23 are faulty
SAMPLES_LOST = const(1 << 24)  # set in the first sample after a gap

LED_SILENT = const(0)  # no table in service
LED_RESTRICTIVE = const(1)  # in service, and some output has no mask
LED_MATCHED = const(2)
LED_BENCH = const(3)  # inputs are forced


class Board:
    """A board with nothing fitted. Methods marked "scan" run in every scan, or within one, and must not allocate."""

    name = "bare"
    root = "/"  # the folder for slots, keys and the log, ending in "/"
    far = NO_SAMPLE  # a simulator may put a sample of N1-N12 here in place of the link

    # Inputs and time. The firmware has no clock but the count of samples.

    def start_sampling(self, period_ms: int) -> None:
        """Takes a sample every `period_ms` from now on, and drops those that wait."""

    def sample(self) -> int:
        """Scan. Returns the oldest sample that waits, or NO_SAMPLE.

        Samples should queue while the CPU is held up, as by a flash erase. Where some were lost, say so.
        """
        return NO_SAMPLE

    def rest(self) -> None:
        """Scan. Waits for the next sample or for serial data. It may return sooner."""

    def ticks_us(self) -> int:
        """Scan. Returns microseconds modulo 2**30, to measure the scan's cost."""
        return 0

    def advance(self, time_ms: int) -> bool:
        """Makes `time_ms` of samples due at once. Only a simulator can; it returns True."""
        return False

    # Interface C.

    def send(self, output: int, store: bytearray, offset: int, bits: int) -> None:
        """Scan. Repeats on `output` (0-3) the 341 or 1023 bits that start at the top bit of `store[offset]`.

        The board copies the telegram, and inserts 75 to 128 equal bits before it.
        """

    def silence(self, output: int) -> None:
        """Scan. Stops the line, so that the balise sends its default telegram."""

    def line_intact(self, output: int, store: bytearray, offset: int, bits: int) -> bool:
        """Scan. Says whether the board's copy, and its line, still are what `send` was given.

        It is called often, and may check a part each time.
        """
        return True

    def wire(self, c4_inputs: int, spare_pin: bool) -> None:
        """Takes a table's wiring: a bit for each input that carries C4, and whether output 4 is on its spare pin."""

    def pulses(self, forget: bool) -> int:
        """Scan. Returns the C4 inputs that have risen, even for 150 us, since it was last told to forget them."""
        return 0

    def capture(self, output: int) -> "tuple[int, bytes]":
        """Samples the output's pin over at least 1,150 bits.

        Returns the sample rate in Hz and at most 1,200 bytes of levels, the first in the top bit.
        """
        return 0, b""

    def alive(self) -> None:
        """Scan. Feeds the watchdog. Without it, every line must fall silent within 500 ms."""

    # The serial port. Neither call may wait.

    def read(self, buffer: bytearray) -> int:
        """Scan. Fills `buffer` with what has arrived, and returns the count."""
        return 0

    def write(self, data: memoryview) -> int:
        """Sends what fits now, and returns the count."""
        return len(data)

    # Look-ahead. An address is four bytes of IPv4 and a port; a point-to-point line ignores it.

    def open_link(self, address: bytes, netmask: bytes, gateway: bytes, port: int) -> None:
        """Starts, or restarts, the link with this LEU's own addresses. It returns within 100 ms."""

    def link_send(self, message: bytes, address: bytes, port: int) -> None:
        """Sends one message of at most 160 bytes, or drops it. It neither waits nor raises."""

    def link_answer(self, message: bytes) -> None:
        """As `link_send`, to wherever the last message came from."""

    def link_receive(self) -> "bytes | None":
        """Returns one message if it has arrived. It neither waits nor raises."""
        return None

    # The rest.

    def jumper(self) -> bool:
        """Scan. Says whether the bench jumper is fitted."""
        return False

    def led(self, state: int) -> None:
        """Scan. Shows one of the LED_ states. It is called about ten times a second."""

    def random(self, count: int) -> bytes:
        """Returns bytes that differ from boot to boot, and that nobody can foretell."""
        import os

        return os.urandom(count)

    def watchdog_reset(self) -> bool:
        """Says whether the watchdog caused this boot."""
        return False

    def enter_repl(self) -> None:
        """Prepares to leave the firmware for MicroPython's prompt. The lines are silent, and `run` then returns."""
