// The RP2040's flash cache, which rp2040js lacks: 16 KB in two ways, with lines of 8 bytes.
// A miss stops the CPU for 56 cycles. Ref: RP2040 data sheet, 2.6.3.

const SETS = 1024;
const MISS_CYCLES = 56;
const [FLASH_START, FLASH_END] = [0x10000000, 0x11000000];

export class FlashCache {
  constructor(mcu) {
    this.lines = new Int32Array(2 * SETS); // of each set, the one used last comes first
    this.waitCycles = 0;
    for (const name of ['readUint8', 'readUint16', 'readUint32']) {
      const read = mcu.core[name].bind(mcu.core);
      mcu.core[name] = (address) => {
        if (address >= FLASH_START && address < FLASH_END) this.touch(address >>> 3);
        return read(address);
      };
    }
  }

  touch(line) {
    const { lines } = this;
    const at = 2 * (line & (SETS - 1));
    if (lines[at] === line) return;
    if (lines[at + 1] !== line) this.waitCycles += MISS_CYCLES;
    lines[at + 1] = lines[at];
    lines[at] = line;
  }

  /** Returns the cycles spent waiting since the last call. */
  take() {
    const cycles = this.waitCycles;
    this.waitCycles = 0;
    return cycles;
  }

  empty() {
    this.lines.fill(0);
  }
}
