// Web Serial with one port, and on it a stand-in for an ESP32-S3: its flasher, and the Improv
// answers of a bridge in use. It runs in the page, because the flasher's timeouts are 0.1 s.

const board = { erased: false, written: [], network: "Old" };
window.board = board;

const encoded = (text) => [...new TextEncoder().encode(text)];

const [STATE, RESULT] = [1, 4];
const [JOIN, GET_INFO, SCAN] = [1, 3, 4];
const [READY, JOINED] = [2, 4];

function improvPacket(kind, body) {
  const packet = [...encoded("IMPROV"), 1, kind, body.length, ...body];
  return [10, ...packet, packet.reduce((sum, byte) => sum + byte) & 255];
}

function result(command, ...texts) {
  const body = texts.flatMap((text) => [text.length, ...encoded(text)]);
  return improvPacket(RESULT, [command, body.length, ...body]);
}

function answerImprov(packet) {
  const command = packet[9];
  if (command === GET_INFO) {
    return result(command, "Brighttek bridge", "1.0.0", "ESP32-S3", "brighttek-00c0de");
  }
  if (command === SCAN) return [...result(command, "Home", "-50", "YES"), ...result(command)];
  if (command === JOIN) board.network = new TextDecoder().decode(packet.slice(12, 12 + packet[11]));
  if (board.network) return [...improvPacket(STATE, [JOINED]), ...result(command)];
  return improvPacket(STATE, [READY]);
}

const [END, ESCAPE, ESCAPED_END] = [0xc0, 0xdb, 0xdc];
const [RUN_STUB, SYNC, READ_REGISTER, BEGIN, DATA, ERASE] = [0x06, 0x08, 0x0a, 0x10, 0x11, 0xd0];
const [CHIP_REGISTER, ESP32_S3] = [0x40001000, 9];

function answerFlasher(frame) {
  const packet = frame
    .map((byte, i) => (byte !== ESCAPE ? byte : frame[i + 1] === ESCAPED_END ? END : ESCAPE))
    .filter((_, i) => frame[i] !== END && frame[i - 1] !== ESCAPE);
  const command = packet[1];
  const word = (index) => new DataView(packet.buffer).getUint32(8 + 4 * index, true);
  const answer = (value) => [END, 1, command, 2, 0, value, 0, 0, 0, 0, 0, END];
  if (command === SYNC) return Array(8).fill(answer(1)).flat();
  if (command === READ_REGISTER && word(0) === CHIP_REGISTER) return answer(ESP32_S3);
  if (command === RUN_STUB) return [...answer(0), END, ...encoded("OHAI"), END];
  if (command === ERASE) Object.assign(board, { erased: true, written: [], network: null });
  if (command === BEGIN) board.written.push({ offset: word(3), deflated: "" });
  if (command === DATA) board.written.at(-1).deflated += String.fromCharCode(...packet.slice(24));
  return answer(0);
}

const port = {
  readable: null,
  writable: null,
  getInfo: () => ({ usbVendorId: 0x10c4, usbProductId: 0xea60 }),
  async setSignals() {},
  async open() {
    // A reader that cancels ends its stream, and a real port then offers a new one.
    let incoming;
    const listen = () => {
      this.readable = new ReadableStream({
        start: (controller) => (incoming = controller),
        cancel: listen,
      });
    };
    listen();
    this.writable = new WritableStream({
      write(bytes) {
        const answer = bytes[0] === END ? answerFlasher(bytes) : answerImprov(bytes);
        incoming.enqueue(Uint8Array.from(answer));
      },
    });
  },
  async close() {
    this.readable = this.writable = null;
  },
};
Object.defineProperty(navigator, "serial", { value: { requestPort: async () => port } });
