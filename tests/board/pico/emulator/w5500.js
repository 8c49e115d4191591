// A W5500 with socket 0 in UDP mode, on SPI0, wired as on the W5500-EVB-Pico. Ref: W5500 data sheet, chapters 2 to 4.

const [CS, RESET, INTERRUPT] = [17, 20, 21];
const [SOCKET, TX, RX] = [1, 2, 3]; // blocks; 0 is the common registers
const [SIPR, SIMR, RTR, RCR, VERSIONR] = [0x0f, 0x18, 0x19, 0x1b, 0x39];
const [MR, CR, IR, SR, PORT, DIPR, DPORT] = [0x00, 0x01, 0x02, 0x03, 0x04, 0x0c, 0x10];
const [TX_RD, TX_WR, RX_RSR, RX_RD, RX_WR, IMR] = [0x22, 0x24, 0x26, 0x28, 0x2a, 0x2c];
const [OPEN, CLOSE, SEND, RECV] = [0x01, 0x10, 0x20, 0x40];
const [RECEIVED, TIMED_OUT, SENT] = [0x04, 0x08, 0x10];
const SOCK_UDP = 0x22;
const BUFFER = 2048;

export class W5500 {
  /** `network(from, port, to, toPort, data)` returns false where nobody answers ARP. */
  constructor(board, network) {
    this.board = board;
    this.network = network;
    Object.assign(this, { frame: [], resets: 0, stuck: false, keepsUnsent: true, arpNs: 200_000 });
    this.reset();
    const { mcu } = board;
    const spi = mcu.spi[0];
    mcu.gpio[CS].addListener(() => (this.frame = []));
    mcu.gpio[RESET].addListener((level) => level === 0 && this.reset());
    spi.onTransmit = (byte) => {
      board.stallNs += 8e9 / spi.clockFrequency;
      spi.completeTransmit(mcu.gpio[CS].value === 0 ? this.exchange(byte) : 0);
    };
  }

  reset() {
    this.blocks = [0x40, 0x40, BUFFER, BUFFER].map((size) => Buffer.alloc(size));
    [this.common, this.socket] = this.blocks;
    this.common[VERSIONR] = 4;
    this.common.writeUInt16BE(2000, RTR);
    this.common[RCR] = 8;
    this.socket[IMR] = 0xff;
    this.sending = this.stuck = false; // only a reset frees a chip that is stuck
    this.done?.cancel();
    this.resets++;
    this.taken = 0; // RX_RD as of the last RECV command
    this.signal(0);
  }

  get address() {
    return this.common.subarray(SIPR, SIPR + 4).join('.');
  }

  signal(events) {
    this.socket[IR] |= events;
    const low = this.common[SIMR] & 1 && this.socket[IR] & this.socket[IMR];
    this.board.wires[INTERRUPT] = low ? 'low' : 'high';
  }

  /** One byte of a frame: two of address, one of control, then data. */
  exchange(byte) {
    if (this.frame.length < 3) return this.frame.push(byte);
    const index = this.frame[2] >> 3;
    const block = this.blocks[index];
    const at = ((this.frame[0] << 8) + this.frame[1]++) % block.length;
    if (!(this.frame[2] & 4)) return block[at];
    if (index === SOCKET && at === CR) this.command(byte);
    else if (index === SOCKET && at === IR) block[IR] &= ~byte;
    else block[at] = byte;
    this.signal(0);
    return 0;
  }

  command(code) {
    const { socket } = this;
    if (code === OPEN && (socket[MR] & 15) === 2) {
      socket[SR] = SOCK_UDP;
      socket.fill(0, TX_RD, IMR);
      this.taken = 0;
    } else if (code === CLOSE) {
      socket[SR] = 0;
      this.sending = false;
      this.done?.cancel();
    } else if (code === RECV) {
      this.taken = socket.readUInt16BE(RX_RD);
      socket.writeUInt16BE((socket.readUInt16BE(RX_WR) - this.taken) & 0xffff, RX_RSR);
    } else if (code === SEND && socket[SR] === SOCK_UDP) {
      this.send();
    }
  }

  send() {
    const { socket, common } = this;
    if (this.sending) throw new Error('W5500: SEND while the last one is under way');
    const [start, end] = [socket.readUInt16BE(TX_RD), socket.readUInt16BE(TX_WR)];
    const data = Buffer.from(Array.from({ length: (end - start) & 0xffff }, (_, i) => this.blocks[TX][(start + i) % BUFFER]));
    const to = socket.subarray(DIPR, DIPR + 4).join('.');
    this.sending = true;
    if (this.stuck) return;
    const limitNs = common.readUInt16BE(RTR) * 100_000 * (common[RCR] + 1);
    const found =
      this.arpNs < limitNs && this.network(this.address, socket.readUInt16BE(PORT), to, socket.readUInt16BE(DPORT), data);
    this.done = this.board.mcu.clock.createAlarm(() => {
      this.sending = false;
      if (found || !this.keepsUnsent) socket.writeUInt16BE(end, TX_RD);
      this.signal(found ? SENT : TIMED_OUT);
    });
    this.done.schedule(found ? this.arpNs : limitNs);
  }

  /** A datagram arrives. It is stored behind its sender's address, port and its length, or dropped. */
  receive(from, port, toPort, data) {
    const { socket } = this;
    const head = Buffer.from([...from.split('.').map(Number), port >> 8, port, data.length >> 8, data.length]);
    const record = Buffer.concat([head, data]);
    const used = socket.readUInt16BE(RX_RSR) + record.length;
    if (socket[SR] !== SOCK_UDP || socket.readUInt16BE(PORT) !== toPort || used > BUFFER) return;
    const start = socket.readUInt16BE(RX_WR);
    record.forEach((byte, i) => (this.blocks[RX][(start + i) % BUFFER] = byte));
    socket.writeUInt16BE((start + record.length) & 0xffff, RX_WR);
    socket.writeUInt16BE(used, RX_RSR);
    this.signal(RECEIVED);
  }
}
