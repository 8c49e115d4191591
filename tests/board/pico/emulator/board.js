// One Pico: rp2040js, with what it lacks of the flash and its cache, the watchdog's reset and the pads.

import { BasePeripheral, RP2040 } from 'rp2040js';
import { FlashCache } from './cache.js';
import { CYCLE_NS, PioClock } from './pio.js';
import { paceUart } from './uart.js';
import { UsbHost } from './usb.js';
import { W5500 } from './w5500.js';

const FLASH_SIZE = 2 << 20;
const [BKPT, BX_LR] = [0xbe00, 0x4770];
const [ERASE, PROGRAM] = [1, 2];
const PAGE_NS = 400_000; // W25Q16JV, typical
const [WATCHDOG, ROSC] = [0x40058, 0x40060];
const WATCHDOG_LOAD = 0x04;
const QUIET = { debug() {}, info() {}, warn() {}, error() {} };

class RingOscillator extends BasePeripheral {
  readUint32 = () => (Math.random() < 0.5 ? 0 : 1);
}

export class Board {
  constructor(rom, flash, network) {
    Object.assign(this, { rom, network, startNs: 0, eraseMs: 45, resets: [], erases: [], stalls: [], recording: null });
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
    const mcu = (this.mcu = new RP2040());
    mcu.logger = QUIET;
    mcu.loadBootrom(this.rom);
    mcu.flash.set(flash);
    mcu.core.PC = 0x10000000;
    mcu.peripherals[ROSC] = new RingOscillator(mcu, 'ROSC');
    mcu.peripherals[WATCHDOG].onWatchdogTrigger = () => {
      mcu.peripherals[WATCHDOG].alarm.enable = false; // or it would fire again at once, for ever
      this.resetDue = true;
    };
    const watchdog = mcu.peripherals[WATCHDOG];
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
    Object.defineProperty(mcu, 'gpioValues', {
      get: () => mcu.gpio.reduce((all, pin) => all | ((pin.inputEnable && this.level(pin.index)) << pin.index), 0),
    });
    for (const pin of mcu.gpio) pin.addListener(() => this.record());
    this.cache = new FlashCache(mcu);
    this.serveFlashCalls();
    this.stallNs = 0;
    this.stalledUntil = 0;
    this.resetDue = false;
    this.pio = new PioClock(mcu, () => this.record());
    this.usb = new UsbHost(mcu, (data) => this.onSerial(data));
    this.ethernet = this.network && new W5500(this, this.network);
    this.record();
  }

  /** The watchdog resets all but its own reason and scratch registers. */
  reset() {
    const { reason, scratchData } = this.mcu.peripherals[WATCHDOG];
    this.resets.push({ ms: this.nanos / 1e6, cause: reason & 1 ? 'watchdog' : 'software' });
    this.powerUp(this.flash);
    Object.assign(this.mcu.peripherals[WATCHDOG], { reason, scratchData });
  }

  level(index) {
    const pin = this.mcu.gpio[index];
    const wire = this.wires[index];
    if (typeof wire === 'string') return +(wire === 'high');
    if (pin.outputEnable) return +pin.outputValue;
    return typeof wire === 'number' ? this.level(wire) : +pin.pullupEnabled;
  }

  record() {
    if (!this.recording) return;
    for (const trace of this.recording) {
      const level = this.level(trace.pin);
      if (level !== trace.level) trace.edges.push(Math.round(this.nanos) * 2 + (trace.level = level));
    }
  }

  /** Replaces the boot ROM's flash functions. Each call stops the CPU for as long as the chip would. */
  serveFlashCalls() {
    const { mcu } = this;
    const rom = new Uint16Array(mcu.bootrom.buffer);
    const stubs = { RE: [BKPT | ERASE, BX_LR], RP: [BKPT | PROGRAM, BX_LR], IF: [BX_LR], EX: [BX_LR], FC: [BX_LR] };
    for (let entry = rom[0x14 / 2] / 2; rom[entry]; entry += 2) {
      const stub = stubs[String.fromCharCode(rom[entry] & 255, rom[entry] >> 8)];
      if (stub) rom.set(stub, rom[entry + 1] >> 1);
    }
    mcu.onBreak = (call) => {
      const [offset, second, third] = mcu.core.registers;
      this.cache.empty();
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
    };
  }

  runUntil(nanos) {
    this.usb.pump();
    this.run(nanos - this.startNs);
    if (this.resetDue) this.reset();
  }

  run(end) {
    const { pio, cache } = this;
    const { core, clock } = this.mcu;
    while (clock.nanos < end && !this.resetDue) {
      const now = clock.nanos;
      let until;
      if (this.stallNs) {
        this.stalledUntil = now + Math.ceil(this.stallNs);
        this.stallNs = 0;
      }
      if (now < this.stalledUntil || core.waiting) {
        const alarm = clock.nextAlarm ? clock.nextAlarm.nanos : end;
        until = Math.max(now, Math.min(end, alarm, pio.dueNs, now < this.stalledUntil ? this.stalledUntil : end));
      } else {
        until = now + (core.executeInstruction() + cache.take()) * CYCLE_NS;
      }
      while (pio.dueNs <= until) {
        clock.tick(pio.dueNs - clock.nanos);
        pio.step();
      }
      clock.tick(until - clock.nanos);
    }
  }
}
