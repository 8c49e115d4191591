// A bench of emulated Picos. Each line on stdin is a command, as JSON, and gets one line in answer.
// Each board's USB serial port is also a socket on the loopback. Time moves only in `run`, and while such a socket is open.

import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { FLASH_SIZE } from './board.js';
import { Pico } from './pico.js';

const SLICE_NS = 86_800; // one byte at 115,200 baud
const [ABSOLUTE, RP2350] = [0xe48bff57, 0xe48bff59]; // families
const boards = [];
const stray = []; // datagrams for the test itself
const TESTER = '192.0.2.99';
let now = 0;
let linked = true;

function network(from, port, to, toPort, data) {
  if (!linked) return false;
  if (to === TESTER) return stray.push({ from, port, toPort, data: data.toString('hex') }) > 0;
  const chip = boards.find((board) => board.ethernet?.address === to)?.ethernet;
  chip?.receive(from, port, toPort, data);
  return Boolean(chip);
}

function advance(ms) {
  for (const end = now + ms * 1e6; now < end; ) {
    now += SLICE_NS;
    for (const board of boards) {
      if (board.uartIn.length) board.mcu.uart[1].feedByte(board.uartIn.shift());
      board.runUntil(now);
    }
  }
}

/** Reads a UF2 as the boot ROM does: each block's payload goes to its address. */
function flashOf(uf2) {
  const flash = Buffer.alloc(FLASH_SIZE, 0xff);
  for (let at = 0; at < uf2.length; at += 512) {
    if (uf2.readUInt32LE(at + 28) === ABSOLUTE) continue;
    uf2.copy(flash, uf2.readUInt32LE(at + 12) - 0x10000000, at + 32, at + 32 + uf2.readUInt32LE(at + 16));
  }
  return flash;
}

const commands = {
  async add({ rom, uf2, ethernet }) {
    const file = readFileSync(uf2);
    const Kind = file.readUInt32LE(512 + 28) === RP2350 ? (await import('./pico2.js')).Pico2 : Pico;
    const board = new Kind(Uint32Array.from(rom), flashOf(file), ethernet ? network : null);
    const peer = boards.length ^ 1; // the UARTs are crossed in pairs
    Object.assign(board, { startNs: now, serialOut: [], uartIn: [], uartOut: [], client: null });
    board.onSerial = (data) => (board.client ? board.client.write(data) : board.serialOut.push(...data));
    board.onUart = (byte) => linked && (boards[peer]?.uartIn ?? board.uartOut).push(byte);
    boards.push(board);
    const server = createServer({ noDelay: true }, (client) => {
      board.client = client;
      const spin = () => {
        const began = performance.now();
        if (board.client !== client) return;
        advance(1);
        (performance.now() - began < 1 ? setTimeout : setImmediate)(spin); // never faster than the host's real time
      };
      setImmediate(spin);
      client.on('data', (data) => data.forEach((byte) => board.usb.waiting.push(byte)));
      client.on('error', () => {}).on('close', () => board.client === client && (board.client = null));
    });
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    return { index: boards.length - 1, port: server.address().port };
  },
  run: ({ ms }) => advance(ms),
  /** Opens a socket for a host's clock. Each line is a time to sleep, and is answered with the time, in ms. */
  async clock() {
    const server = createServer({ noDelay: true }, (client) => {
      client.on('error', () => {}).on('data', (ms) => (advance(Number(ms)), client.write(`${now / 1e6}\n`)));
    });
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    return server.address().port;
  },
  link: ({ on }) => void (linked = on),
  state: (_, board) => ({ ms: now / 1e6, resets: board.resets, erases: board.erases, stalls: board.stalls }),
  wire: ({ pins }, board) => void Object.assign(board.wires, pins),
  pulse: ({ pin, us }, board) => board.pulse(pin, 1000 * us),
  bursts: ({ on }, board) => void (board.bursts = on),
  w5500: ({ changes }, board) => Object.assign(board.ethernet, changes).resets,
  usb_reset: (_, board) => board.usb.reset(),
  erase_time: ({ ms }, board) => void (board.eraseMs = ms),
  power_cycle: (_, board) => board.powerUp(board.flash),
  serial({ data }, board) {
    Buffer.from(data, 'hex').forEach((byte) => board.usb.waiting.push(byte));
    return Buffer.from(board.serialOut.splice(0)).toString('hex');
  },
  usb_reading: ({ on }, board) => void (board.usb.reading = on),
  usb_suspend: (_, board) => board.usb.suspend(),
  uart({ data }, board) {
    board.uartIn.push(...Buffer.from(data, 'hex'));
    return Buffer.from(board.uartOut.splice(0)).toString('hex');
  },
  datagrams({ send }, board) {
    for (const { port, toPort, data } of send) board.ethernet.receive(TESTER, port, toPort, Buffer.from(data, 'hex'));
    return stray.splice(0);
  },
  poke: ({ address, value }, board) => board.mcu.writeUint32(address, value),
  peek: ({ address }, board) => board.mcu.readUint32(address) >>> 0,
  record({ pins }, board) {
    board.recording = pins.map((pin) => ({ pin, level: board.level(pin), edges: [] }));
  },
  /** Ends the recording. An edge is twice its time in nanoseconds, plus the new level. */
  edges(_, board) {
    const traces = board.recording.map((trace) => trace.edges);
    board.recording = null;
    return traces;
  },
};

for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const result = await commands[request.command](request, boards[request.board]);
  process.stdout.write(JSON.stringify(result ?? null) + '\n');
}
process.exit(0);
