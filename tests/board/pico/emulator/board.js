// What both chips' emulators lack: wires, the flash's timing and the watchdog's reset.
// A subclass gives `makeChip`, which also sets `watchdog`; `asleep`; `execute`, which returns the cycles that
// it took; and `stepMachine`, which returns 256ths of them.

import { CYCLE_NS, PioClock } from './pio.js';
import { paceUart } from './uart.js';
import { UsbHost } from './usb.js';
import { W5500 } from './w5500.js';

export const FLASH_SIZE = 4 << 20;
export const [ERASE, PROGRAM] = [1, 2];
const PAGE_NS = 400_000; // W25Q16JV, typical
const WATCHDOG_LOAD = 0x04;
const OVERRIDE_HIGH = 3;
const QUIET = { debug() {}, info() {}, warn() {}, error() {} };

export class Board {
  constructor(rom, flash, network) {
    Object.assign(this, { rom, network, startNs: 0, eraseMs: 45, resets: [], erases: [], stalls: [], recording: null, bursts: true });
    this.wires = []; // for each pin: 'high', 'low', the number of the pin that it is joined to, or nothing
    this.onSerial = this.onUart = () => {};
    this.powerUp(flash);
  }

  get nanos() {
    return this.startNs + this.mcu.clock.nanos;
  }

  get flash() {
    return this.mcu.flash.subarray(0, FLASH_SIZE);
  }

  powerUp(flash) {
    if (this.mcu) this.startNs = Math.ceil(this.nanos);
    const mcu = (this.mcu = this.makeChip(flash));
    mcu.logger = QUIET;
    const { watchdog } = this;
    watchdog.onWatchdogTrigger = () => {
      watchdog.alarm.enable = false; // or it would fire again at once, for ever
      this.resetDue = true;
    };
    const write = watchdog.writeUint32.bind(watchdog);
    let fedMs = Infinity;
    watchdog.writeUint32 = (offset, value) => {
      if (offset === WATCHDOG_LOAD) {
        if (this.nanos / 1e6 > fedMs + 20) this.stalls.push([fedMs, this.nanos / 1e6]);
        fedMs = this.nanos / 1e6;
      }
      write(offset, value);
    };
    paceUart(mcu, mcu.uart[1], (byte) => this.onUart(byte));
    for (const pin of mcu.gpio) pin.addListener(() => this.record());
    this.stallNs = 0;
    this.stalledUntil = 0;
    this.resetDue = false;
    this.pio = new PioClock(mcu, this.stepMachine, () => this.record());
    this.usb = new UsbHost(mcu, (data) => this.onSerial(data));
    this.ethernet = this.network && new W5500(this, this.network);
    this.record();
  }

  /** The watchdog resets all but its own reason and scratch registers. */
  reset() {
    const { reason, scratchData } = this.watchdog;
    this.resets.push({ ms: this.nanos / 1e6, cause: reason & 1 ? 'watchdog' : 'software' });
    this.powerUp(this.flash);
    Object.assign(this.watchdog, { reason, scratchData });
  }

  level(index) {
    const pin = this.mcu.gpio[index];
    const wire = this.wires[index];
    if (typeof wire === 'string') return +(wire === 'high');
    if (pin.outputEnable) return +pin.outputValue;
    return typeof wire === 'number' ? this.level(wire) : +pin.pullupEnabled;
  }

  inputs() {
    let all = 0;
    for (let index = 0; index < 30; index++) {
      const pin = this.mcu.gpio[index];
      if (pin.inputOverride === OVERRIDE_HIGH || (pin.inputEnable && this.level(index))) all |= 1 << index;
    }
    return all;
  }

  /** Ties a pin high for a time, which also sets its latch of a rising edge. */
  pulse(index, nanos) {
    const drive = (high) => {
      this.wires[index] = high ? 'high' : null;
      this.mcu.gpio[index].setInputValue(high);
    };
    drive(true);
    this.mcu.clock.createAlarm(() => drive(false)).schedule(nanos);
  }

  record() {
    if (!this.recording) return;
    for (const trace of this.recording) {
      const level = this.level(trace.pin);
      if (level !== trace.level) trace.edges.push(Math.round(this.nanos) * 2 + (trace.level = level));
    }
  }

  /** Stands for one of the boot ROM's flash functions. It stops the CPU for as long as the chip would. */
  flashCall(call, [offset, second, third]) {
    const { mcu } = this;
    if (call === ERASE) {
      mcu.flash.fill(0xff, offset, offset + second);
      this.erases.push(this.nanos / 1e6);
      this.stallNs += (second / 4096) * this.eraseMs * 1e6;
    } else if (call === PROGRAM) {
      for (let i = 0; i < third; i++) mcu.flash[offset + i] &= mcu.readUint8(second + i);
      this.stallNs += (third / 256) * PAGE_NS;
    } else {
      this.stallNs = Infinity; // a panic
    }
  }

  runUntil(nanos) {
    this.usb.pump();
    this.run(nanos - this.startNs);
    if (this.resetDue) this.reset();
  }

  run(end) {
    const { pio } = this;
    const { clock } = this.mcu;
    while (clock.nanos < end && !this.resetDue) {
      const now = clock.nanos;
      let until;
      if (this.stallNs) {
        this.stalledUntil = now + Math.ceil(this.stallNs);
        this.stallNs = 0;
      }
      const next = clock.nextAlarm ? Math.min(end, clock.nextAlarm.nanos) : end;
      if (now < this.stalledUntil) until = Math.max(now, Math.min(next, this.stalledUntil));
      else if (this.asleep) until = Math.max(now, next);
      else until = now + this.execute(Math.ceil((next - now) / CYCLE_NS)) * CYCLE_NS;
      while (pio.dueNs <= until) {
        clock.tick(pio.dueNs - clock.nanos);
        pio.step();
      }
      clock.tick(until - clock.nanos);
    }
  }
}
