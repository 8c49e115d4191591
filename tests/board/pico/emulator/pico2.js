// One Pico 2, in rp2350js. It boots through the chip's own ROM, and has no flash cache, so its times mean little.

import { RP2350 } from 'rp2350js';
import { Board, ERASE, PROGRAM } from './board.js';

const ARM_SECURE = 4; // of the flags in the ROM's table, each of which has a half-word
const [DMA_CTRL, BSWAP] = [[0x0c, 0x10, 0x20, 0x30], 1 << 24];
const ones = (bits) => bits.toString(2).replaceAll('0', '').length;

export class Pico2 extends Board {
  makeChip(flash) {
    const mcu = new RP2350({ coreArch: 'arm' });
    mcu.flash.set(flash);
    mcu.reset();
    mcu.gpioValues = (first) => (first ? 0 : this.inputs());
    mcu.watchdog.timer.frequency = 1e6; // rp2350js keeps the RP2040's erratum
    this.watchdog = mcu.watchdog;
    for (const channel of mcu.dma.channels) {
      const write = channel.writeUint32.bind(channel);
      channel.writeUint32 = (offset, value) => {
        if (DMA_CTRL.includes(offset)) channel.ctrl = (channel.ctrl & ~BSWAP) | (value & BSWAP); // which it would drop
        write(offset, value);
      };
    }
    this.flashCalls = new Map();
    const rom = new Uint16Array(mcu.bootrom.buffer);
    for (let entry = rom[0x14 / 2] / 2; rom[entry]; entry += 2 + ones(rom[entry + 1])) {
      const call = { RE: ERASE, RP: PROGRAM }[String.fromCharCode(rom[entry] & 255, rom[entry] >> 8)];
      if (call) this.flashCalls.set(rom[entry + 2 + ones(rom[entry + 1] & (ARM_SECURE - 1))] & ~1, call);
    }
    return mcu;
  }

  get asleep() {
    return this.mcu.core.every((core) => core.waiting);
  }

  execute() {
    const { mcu } = this;
    const { regs } = mcu.core[0];
    if (!mcu.core[1].waiting) {
      mcu.currentCore = 1;
      mcu.core[1].executeInstruction();
      mcu.currentCore = 0;
    }
    if (regs.pc < mcu.bootromBytes && this.flashCalls.has(regs.pc)) {
      this.flashCall(this.flashCalls.get(regs.pc), regs.r);
      regs.pc = regs.lr & ~1;
    }
    const at = regs.pc & ~1;
    const cycles = mcu.core[0].executeInstruction();
    // In a wide ADR, rp2350js does not round the PC down to a word.
    if (at & 2 && regs.pc === at + 4 && (mcu.readUint16(at) & 0xfb5f) === 0xf20f && mcu.readUint16(at + 2) < 0x8000) {
      regs.r[(mcu.readUint16(at + 2) >> 8) & 15] -= 2;
    }
    return cycles;
  }

  stepMachine(machine) {
    machine.curClockPhase = machine.clockDiv - 256;
    machine.step();
    const cycles = 1 + machine.remainingDelay;
    machine.remainingDelay = 0;
    return cycles * machine.clockDiv;
  }
}
