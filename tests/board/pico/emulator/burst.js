// Runs the commonest Thumb instructions on plain memory, several times faster than rp2040js and with its cycle counts.
// Anything else ends the burst, and is left to rp2040js. A test holds the two to the same result.

export class Burst {
  constructor(mcu, cache) {
    const views = ({ buffer }) => [new Uint8Array(buffer), new Uint16Array(buffer), new Int32Array(buffer)];
    [this.ram8, this.ram16, this.ram32] = views(mcu.sram);
    [this.flash8, this.flash16, this.flash32] = views(mcu.flash);
    this.rom16 = new Uint16Array(mcu.bootrom.buffer);
    this.r = new Int32Array(mcu.core.registers.buffer);
    this.core = mcu.core;
    this.cache = cache;
  }

  /** Runs until `most` cycles have passed, or up to an instruction that it leaves alone. Returns the cycles. */
  run(most) {
    const { core, cache, r, rom16, ram8, ram16, ram32, flash8, flash16, flash32 } = this;
    // Local constants, which V8 folds.
    const RAM = 0x20000000, FLASH = 0x10000000, SP = 13, LR = 14, PC = 15, WORD = 2, HALF = 1, BYTE = 0;
    const ramSize = ram8.length | 0;
    let n = core.N === true, z = core.Z === true, c = core.C === true, v = core.V === true;
    let pc = r[PC] & ~1;
    let cycles = 0;
    let line = 0;
    burst: while (cycles + cache.waitCycles < most) {
      let op = 0;
      if (pc >> 24 === FLASH >> 24) {
        if (pc >> 3 !== line) cache.touch((line = pc >> 3));
        op = flash16[(pc - FLASH) >> 1];
      } else if (pc >= RAM && pc < RAM + ramSize) op = ram16[(pc - RAM) >> 1];
      else if (pc >> 14 === 0) op = rom16[pc >> 1];
      else break;
      let d = op & 7;
      const m = (op >> 3) & 7;
      const five = (op >> 6) & 31;
      const high = (op >> 8) & 7;
      // Each case names a sum (a + b + carry), a result, or a transfer, which the end of the loop carries out.
      let a = 0, b = 0, carry = -1, result = 0, size = -1, store = false; // prettier-ignore
      switch (op >> 11) {
        case 0: // LSLS
          if (five) c = ((r[m] >> (32 - five)) & 1) === 1;
          result = r[m] << five;
          break;
        case 1: // LSRS
        case 2: // ASRS
          if (!five) break burst;
          c = ((r[m] >> (five - 1)) & 1) === 1;
          result = (op & 0x1000 ? r[m] >> five : r[m] >>> five) | 0;
          break;
        case 3: // ADDS and SUBS
          (a = r[m]), (b = op & 0x400 ? five & 7 : r[five & 7]), (carry = (op >> 9) & 1);
          if (carry) b = ~b;
          break;
        case 4: (d = high), (result = op & 255); break; // MOVS
        case 5: (d = -1), (a = r[high]), (b = ~(op & 255)), (carry = 1); break; // CMP
        case 6: (d = high), (a = r[high]), (b = op & 255), (carry = 0); break; // ADDS
        case 7: (d = high), (a = r[high]), (b = ~(op & 255)), (carry = 1); break; // SUBS
        case 8:
          if (op & 0x400) {
            const to = ((op >> 4) & 8) | d, from = (op >> 3) & 15, kind = high & 3;
            if (from === PC || (kind === 1 && to === PC)) break burst;
            if (kind === 1) {
              (d = -1), (a = r[to]), (b = ~r[from]), (carry = 1); // CMP
              break;
            }
            if (kind === 3 || to === PC) {
              if (kind === 0 || r[from] < 0) break burst; // a return from an exception
              const target = r[from] & ~1; // BX, BLX and MOV PC
              if (kind === 3 && op & 0x80) r[LR] = (pc + 2) | 1;
              (pc = target), (cycles += 2);
            } else {
              if (to === SP) break burst;
              r[to] = kind ? r[from] : r[to] + r[from]; // MOV and ADD
              (pc += 2), cycles++;
            }
            continue;
          }
          switch (five) {
            case 0: result = r[d] & r[m]; break;
            case 1: result = r[d] ^ r[m]; break;
            case 5: (a = r[d]), (b = r[m]), (carry = +c); break;
            case 6: (a = r[d]), (b = ~r[m]), (carry = +c); break;
            case 8: (result = r[d] & r[m]), (d = -1); break;
            case 9: (b = ~r[m]), (carry = 1); break;
            case 10: (a = r[d]), (b = ~r[m]), (carry = 1), (d = -1); break;
            case 12: result = r[d] | r[m]; break;
            case 13: result = Math.imul(r[d], r[m]); break;
            case 14: result = r[d] & ~r[m]; break;
            case 15: result = ~r[m]; break;
            case 2: case 3: case 4: // shifts by a register
              if ((b = r[m] & 255) > 31) break burst;
              if (b) c = ((r[d] >> (five === 2 ? 32 - b : b - 1)) & 1) === 1;
              result = five === 2 ? r[d] << b : five === 3 ? (r[d] >>> b) | 0 : r[d] >> b;
              break;
            default: break burst;
          }
          break;
        case 9: (d = high), (a = ((pc + 4) & ~3) + 4 * (op & 255)), (size = WORD); break;
        case 10: case 11: // with a register's offset
          if ((b = (op >> 9) & 3) === 3) break burst;
          (a = (r[m] + r[five & 7]) | 0), (size = WORD - b), (store = !(op & 0x800));
          break;
        case 12: case 13: (a = (r[m] + 4 * five) | 0), (size = WORD), (store = !(op & 0x800)); break;
        case 14: case 15: (a = (r[m] + five) | 0), (size = BYTE), (store = !(op & 0x800)); break;
        case 16: case 17: (a = (r[m] + 2 * five) | 0), (size = HALF), (store = !(op & 0x800)); break;
        case 18: case 19: (d = high), (a = r[SP] + 4 * (op & 255)), (size = WORD), (store = !(op & 0x800)); break;
        case 21: (r[high] = r[SP] + 4 * (op & 255)), (pc += 2), cycles++; continue;
        case 22: case 23: {
          let at = (r[SP] - RAM) >> 2;
          if (at < 16 || at > ram32.length - 16) break burst;
          if (op >> 8 === 0xb0) r[SP] += (op & 0x80 ? -4 : 4) * (op & 127);
          else if (op >> 7 === 0x165) r[d] = r[m] & (op & 0x40 ? 255 : 65535); // UXTB and UXTH
          else if (op >> 9 === 0x5a) { // PUSH
            if (op & 256) ram32[--at] = r[LR];
            for (let i = 7; i >= 0; i--) if (op & (1 << i)) (ram32[--at] = r[i]), cycles++;
            r[SP] = RAM + 4 * at;
          } else if (op >> 9 === 0x5e && !core.IPSR) { // POP
            for (let i = 0; i < 8; i++) if (op & (1 << i)) (r[i] = ram32[at++]), cycles++;
            if (op & 256) (pc = (ram32[at++] & ~1) - 2), (cycles += 2);
            r[SP] = RAM + 4 * at;
          } else break burst;
          (pc += 2), cycles++;
          continue;
        }
        case 26: case 27: { // a branch on a condition
          let holds = false;
          switch ((op >> 9) & 7) {
            case 0: holds = z; break;
            case 1: holds = c; break;
            case 2: holds = n; break;
            case 3: holds = v; break;
            case 4: holds = c && !z; break;
            case 5: holds = n === v; break;
            case 6: holds = n === v && !z; break;
            default: break burst;
          }
          if (op & 256 ? !holds : holds) (pc += ((op << 24) >> 23) + 2), cycles++;
          (pc += 2), cycles++;
          continue;
        }
        case 28: (pc += ((op << 21) >> 20) + 4), (cycles += 2); continue;
        case 30: { // BL, within 4 MB
          if (pc < FLASH) break burst;
          if (pc < RAM) cache.touch((line = (pc + 2) >> 3));
          const rest = pc < RAM ? flash16[(pc + 2 - FLASH) >> 1] : ram16[(pc + 2 - RAM) >> 1];
          if (rest >> 11 !== 31) break burst;
          r[LR] = (pc + 4) | 1;
          (pc += 4 + ((op << 21) >> 9) + 2 * (rest & 0x7ff)), (cycles += 3);
          continue;
        }
        default: break burst;
      } // prettier-ignore
      if (size >= 0) {
        if (a & ((1 << size) - 1)) break;
        if (a >= RAM && a < RAM + ramSize) {
          a -= RAM;
          if (!store) r[d] = size === WORD ? ram32[a >> 2] : size === HALF ? ram16[a >> 1] : ram8[a];
          else if (size === WORD) ram32[a >> 2] = r[d];
          else if (size === HALF) ram16[a >> 1] = r[d];
          else ram8[a] = r[d];
        } else if (a >> 24 === FLASH >> 24 && !store) {
          cache.touch((line = a >> 3));
          a -= FLASH;
          r[d] = size === WORD ? flash32[a >> 2] : size === HALF ? flash16[a >> 1] : flash8[a];
        } else break;
        cycles++;
      } else {
        if (carry >= 0) {
          result = (((a + b) | 0) + carry) | 0;
          c = ((a & b) | ((a | b) & ~result)) < 0;
          v = ((a ^ result) & (b ^ result)) < 0;
        }
        (n = result < 0), (z = result === 0);
        if (d >= 0) r[d] = result;
      }
      (pc += 2), cycles++;
    }
    (core.N = n), (core.Z = z), (core.C = c), (core.V = v), (r[PC] = pc);
    return cycles;
  }
}
