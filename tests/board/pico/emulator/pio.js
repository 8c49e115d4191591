// Clocks the PIO state machines, which rp2040js would step from a timer of the host, and rp2350js in every cycle.

export const CYCLE_NS = 8; // 125 MHz

export class PioClock {
  constructor(mcu, stepMachine, onPins) {
    this.stepMachine = stepMachine;
    this.running = []; // { machine, pio, due }, with `due` in 256ths of a system clock
    this.dueNs = Infinity;
    this.onPins = onPins;
    for (const pio of mcu.pio) {
      pio.run = () => {};
      const write = pio.writeUint32.bind(pio);
      pio.writeUint32 = (offset, value) => {
        write(offset, value);
        this.follow(mcu);
        onPins();
      };
    }
  }

  /** Starts and stops clocks to match the enable bits. */
  follow(mcu) {
    const now = Math.ceil(mcu.clock.nanos / CYCLE_NS + 1) * 256;
    this.running = mcu.pio.flatMap((pio) =>
      pio.machines
        .filter((machine) => machine.enabled)
        .map((machine) => this.running.find((entry) => entry.machine === machine) ?? { machine, pio, due: now }),
    );
    this.dueNs = Math.min(...this.running.map((entry) => Math.floor(entry.due / 256) * CYCLE_NS));
  }

  /** Runs one instruction of each machine that is due. A fractional divider fires on whole system clocks. */
  step() {
    const limit = (this.dueNs / CYCLE_NS + 1) * 256;
    let next = Infinity;
    for (const entry of this.running) {
      if (entry.due < limit) {
        const { machine, pio } = entry;
        const pins = pio.pinValues;
        entry.due += this.stepMachine(machine);
        if (pio.pinValues !== pins) this.onPins();
      }
      if (entry.due < next) next = entry.due;
    }
    this.dueNs = Math.floor(next / 256) * CYCLE_NS;
  }
}
