// Gives a UART its transmit FIFO. In rp2040js a byte leaves at once, and the transmit interrupt never ends.

const FR = 0x18;
const [BUSY, TXFF, TXFE] = [1 << 3, 1 << 5, 1 << 7];
const TX_INTERRUPT = 1 << 5;
const [DEPTH, THRESHOLD] = [32, 4];

export function paceUart(mcu, uart, onByte) {
  const fifo = [];
  const byteNs = () => 1e10 / uart.baudRate;
  const sent = mcu.clock.createAlarm(() => {
    onByte(fifo.shift());
    if (fifo.length === THRESHOLD) uart.interruptStatus |= TX_INTERRUPT;
    if (fifo.length) sent.schedule(byteNs());
    uart.checkInterrupts();
  });
  uart.checkInterrupts = () => mcu.setInterrupt(uart.irq, Boolean(uart.interruptStatus & uart.interruptMask));
  uart.onByte = (byte) => {
    if (fifo.length < DEPTH && fifo.push(byte) === 1) sent.schedule(byteNs());
  };
  const read = uart.readUint32.bind(uart);
  uart.readUint32 = (offset) =>
    offset === FR ? (read(FR) & ~TXFE) | (fifo.length ? BUSY : TXFE) | (fifo.length === DEPTH ? TXFF : 0) : read(offset);
}
