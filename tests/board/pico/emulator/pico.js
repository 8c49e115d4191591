// One Pico, in rp2040js, with what that lacks: the flash cache, the ring oscillator and the boot ROM's flash calls.

import { BasePeripheral, RP2040 } from 'rp2040js';
import { Board, ERASE, PROGRAM } from './board.js';
import { Burst } from './burst.js';
import { FlashCache } from './cache.js';

const [BKPT, BX_LR] = [0xbe00, 0x4770];
const [WATCHDOG, ROSC] = [0x40058, 0x40060];
const [ROSC_STATUS, ROSC_RUNNING] = [0x18, 0x80001000];
const BURST_CYCLES = 250; // PIO and DMA catch up after each

class RingOscillator extends BasePeripheral {
  readUint32 = (offset) => (offset === ROSC_STATUS ? ROSC_RUNNING : +(Math.random() < 0.5));
}

export class Pico extends Board {
  makeChip(flash) {
    const mcu = new RP2040();
    mcu.loadBootrom(this.rom);
    mcu.flash.set(flash);
    mcu.core.PC = 0x10000000;
    mcu.peripherals[ROSC] = new RingOscillator(mcu, 'ROSC');
    Object.defineProperty(mcu, 'gpioValues', { get: () => this.inputs() });
    this.watchdog = mcu.peripherals[WATCHDOG];
    this.cache = new FlashCache(mcu);
    this.burst = new Burst(mcu, this.cache);

    const rom = new Uint16Array(mcu.bootrom.buffer);
    const stubs = { RE: [BKPT | ERASE, BX_LR], RP: [BKPT | PROGRAM, BX_LR], IF: [BX_LR], EX: [BX_LR], FC: [BX_LR] };
    for (let entry = rom[0x14 / 2] / 2; rom[entry]; entry += 2) {
      const stub = stubs[String.fromCharCode(rom[entry] & 255, rom[entry] >> 8)];
      if (stub) rom.set(stub, rom[entry + 1] >> 1);
    }
    mcu.onBreak = (call) => {
      this.cache.empty();
      this.flashCall(call, mcu.core.registers);
    };
    return mcu;
  }

  get asleep() {
    return this.mcu.core.waiting;
  }

  execute(freeCycles) {
    const { core } = this.mcu;
    const most = this.bursts && !core.interruptsUpdated ? Math.min(freeCycles, BURST_CYCLES) | 0 : 0;
    return (this.burst.run(most) || core.executeInstruction()) + this.cache.take();
  }

  stepMachine(machine) {
    machine.cycles = 0;
    machine.step();
    return (machine.cycles || 1) * ((machine.clockDivInt || 65536) * 256 + machine.clockDivFrac);
  }
}
