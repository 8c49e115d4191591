// The host's end of the USB serial port: any amount may be queued, and the host may stop reading or go to sleep.

import { USBCDC } from 'rp2040js';

const SOF_RD = 0x48;
const IN_BUFFER_CONTROL = 0x80;
const AVAILABLE = 1 << 2; // in its second byte
const SIE_STATUS = 0x50;
const SUSPENDED = 1 << 4;
const PACKET_NS = 60_000; // about 64 bytes at full speed

export class UsbHost {
  constructor(mcu, onData) {
    this.usb = mcu.usbCtrl;
    this.clock = mcu.clock;
    this.cdc = new USBCDC(this.usb);
    this.cdc.onSerialData = onData;
    this.waiting = []; // bytes for the device
    this.connected = false;
    this.reading = true;
    this.asleepAt = null;
    this.held = null;
    this.cdc.onDeviceConnected = () => (this.connected = true);

    // rp2040js completes an IN transfer at once, and counts frames only as a host.
    const complete = this.usb.indicateBufferReady.bind(this.usb);
    const mark = (endpoint, waiting) => {
      const at = IN_BUFFER_CONTROL + 8 * endpoint + 1;
      mcu.usbDPRAM[at] = (mcu.usbDPRAM[at] & ~AVAILABLE) | (waiting ? AVAILABLE : 0);
    };
    this.packet = mcu.clock.createAlarm(() => {
      if (!this.reading || this.asleepAt !== null) return;
      mark(this.held, false);
      complete(this.held, false);
      this.held = null;
    });
    this.usb.indicateBufferReady = (endpoint, out) => {
      if (out || endpoint !== this.cdc.inEndpoint) return complete(endpoint, out);
      this.held = endpoint;
      mark(endpoint, true);
      this.packet.schedule(PACKET_NS);
    };
    const read = this.usb.readUint32.bind(this.usb);
    this.usb.readUint32 = (offset) =>
      offset === SOF_RD ? Math.floor((this.asleepAt ?? mcu.clock.nanos) / 1e6) & 0x7ff : read(offset);
  }

  /** Moves waiting bytes on, and retries a packet that was not taken. */
  pump() {
    if (!this.connected || this.asleepAt !== null) return;
    const { txFIFO } = this.cdc;
    const bytes = this.waiting.splice(0, txFIFO.size - txFIFO.itemCount);
    const last = bytes.pop();
    for (const byte of bytes) txFIFO.push(byte);
    if (last !== undefined) this.cdc.sendSerialByte(last);
    if (this.held !== null && this.reading) this.packet.schedule(PACKET_NS);
  }

  /** Resets the bus, and enumerates the device again, as a computer does when it is plugged in. */
  reset() {
    this.packet.cancel();
    Object.assign(this, { connected: false, held: null });
    Object.assign(this.cdc, { initialized: false, descriptorsSize: null, descriptors: [], pendingReadSize: null });
    this.usb.resetAlarm.schedule(0);
  }

  /** Stops the frames for good, as a pulled cable does. The controller notices 3 ms later. */
  suspend() {
    this.asleepAt = this.clock.nanos;
    const write = this.usb.writeUint32.bind(this.usb);
    this.usb.writeUint32 = (offset, value) => {
      if (offset === SIE_STATUS) this.usb.sieStatus &= ~(this.usb.rawWriteValue & SUSPENDED); // rp2040js never clears it
      write(offset, value);
    };
    this.clock
      .createAlarm(() => {
        this.usb.sieStatus |= SUSPENDED;
        this.usb.sieStatusUpdated();
      })
      .schedule(3e6);
  }
}
