"""The GPIO numbers. See docs/hardware.md. main.py names the jumper again, since it must stand alone."""

FIRST_INPUT = 0  # A1-A6 and B1-B6 are GP0-GP11
FIRST_C1 = 12  # outputs 1-4 are GP12-GP15
SPARE_C1 = 27  # output 4, if the site asks: an RP2040 B0 or B1 borrows GP15 at each USB reset (erratum E5)
JUMPER = 22
LED = 25  # on a board with a radio, this pin is the radio's
TEST_PULSE = 26
C6 = 28

# The W5500-EVB-Pico wires these to its Ethernet chip.
MISO, CHIP_SELECT, SCK, MOSI, W5500_RESET, W5500_INTERRUPT = 16, 17, 18, 19, 20, 21
# A plain Pico uses two of them for UART1.
UART_TX, UART_RX = 20, 21
