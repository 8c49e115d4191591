"""The PIO programs, as opcodes. Plain Python, so that a PIO emulator on the host runs the very same words.

Ref: RP2040 data sheet, 3.4. Each program has one side-set pin, which every instruction drives LOW or HIGH.
"""

from leu_firmware.compat import const

_JMP = const(0x0000)  # | a condition | the address
_X_DEC = const(2 << 5)  # if X is not zero; X is then decremented
_X_NOT_Y = const(5 << 5)
_OSR_HOLDS_BITS = const(7 << 5)
_IN_PINS = const(0x4000)  # | the number of bits, as for each IN and OUT
_IN_NULL = const(0x4060)
_OUT_X = const(0x6020)
_OUT_ISR_32 = const(0x60C0)
_PULL = const(0x80A0)
_MOV_X_ISR = const(0xA026)
_MOV_Y_X = const(0xA041)
_MOV_Y_ONES = const(0xA04B)
_NOP = const(0xA042)
_LOW = const(0)
_HIGH = const(0x1000)
_WAIT = const(0x100)  # times the cycles of delay

# C1 takes 16-bit words, top bit first: a tag of 5 bits, then 11 bits of the telegram. Y holds the last tag. When the
# tag changes, the machine itself inserts ones, so that no timing of the CPU's can lose them or leave a gap.
#
# Differential bi-phase level: a cell of 8 cycles is low then high, or high then low. A one repeats the last cell, and
# a zero inverts it. The program has one half for each kind of cell. It fetches during a cell's first 4 cycles, and
# chooses the next cell during its last 4.
INSERTED_BITS = const(96)
C1_CYCLES_A_BIT = const(8)
C1_WRAP = const(11)
# fmt: off
C1 = (
    _JMP | _OSR_HOLDS_BITS | 12 | _LOW,       # 0: a rising cell
    _PULL                       | _LOW,
    _OUT_X | 5                  | _LOW,
    _JMP | _X_NOT_Y | 14        | _LOW,
    _OUT_X | 1                  | _HIGH | 2 * _WAIT,  # 4: its second half
    _JMP | _X_DEC | 0           | _HIGH,

    _JMP | _OSR_HOLDS_BITS | 13 | _HIGH,      # 6: a falling cell
    _PULL                       | _HIGH,
    _OUT_X | 5                  | _HIGH,
    _JMP | _X_NOT_Y | 19        | _HIGH,
    _OUT_X | 1                  | _LOW | 2 * _WAIT,   # 10: its second half
    _JMP | _X_DEC | 6           | _LOW,       # wraps to 0

    _JMP | 4                    | _LOW | 2 * _WAIT,   # 12: nothing to fetch
    _JMP | 10                   | _HIGH | 2 * _WAIT,  # 13

    _MOV_Y_X                    | _HIGH | 2 * _WAIT,  # 14: end this rising cell, and insert ISR + 2 more
    _MOV_X_ISR                  | _HIGH,
    _NOP                        | _LOW | 3 * _WAIT,   # 16
    _JMP | _X_DEC | 16          | _HIGH | 3 * _WAIT,
    _JMP | 4                    | _LOW | 3 * _WAIT,

    _MOV_Y_X                    | _LOW | 2 * _WAIT,   # 19: the same, for a falling cell
    _MOV_X_ISR                  | _LOW,
    _NOP                        | _HIGH | 3 * _WAIT,  # 21
    _JMP | _X_DEC | 21          | _LOW | 3 * _WAIT,
    _JMP | 10                   | _HIGH | 3 * _WAIT,
)
# Run once before C1 starts, with INSERTED_BITS - 2 in the FIFO. No tag equals all ones, so a start inserts too.
C1_PROLOGUE = (_PULL, _OUT_ISR_32, _MOV_Y_ONES, _JMP | 0)

# One sample in 40 cycles. The side-set pin feeds every input's contact, and drops for the last quarter. What reads
# high with it is lit; what still reads high without it is faulty. Shifted right, that is the firmware's sample.
SAMPLER_CYCLES = const(40)
SAMPLER = (
    _NOP          | _HIGH | 15 * _WAIT,
    _NOP          | _HIGH | 12 * _WAIT,
    _IN_PINS | 12 | _HIGH,
    _NOP          | _LOW | 7 * _WAIT,
    _IN_PINS | 12 | _LOW,
    _IN_NULL | 8  | _LOW,
)
# fmt: on

CAPTURE = (_IN_PINS | 1,)  # with no side-set
