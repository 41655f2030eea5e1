import type { Socket } from 'socket.io';

/** Messages that may wait for a client that is not reading. Cut off, it reconnects and loads afresh. */
const MAX_BACKLOG = 20_000;

export interface Message {
  /** A socket.io packet. */
  text: string;
  subject?: string;
}

/** One client of the feed. While its connection is busy, messages wait, and of each subject only the newest. */
export class Viewer {
  private readonly waiting = new Map<Message | string, Message>();
  private isBusy = false;

  constructor(private readonly connection: Socket['conn']) {}

  /** `frames` are those of the messages, if they have been made already. */
  send(messages: readonly Message[], frames?: Buffer): void {
    if (this.isBusy) return this.hold(messages);
    const { connection } = this;
    this.isBusy = true;
    if (connection.transport.name === 'websocket') {
      // Given frames, engine.io writes them in place of the packet.
      const options = { compress: false, wsPreEncodedFrame: [frames ?? framesOf(messages)] };
      connection.write('', options, this.resume);
    } else {
      for (const message of messages)
        connection.write(message.text, undefined, message === messages.at(-1) ? this.resume : undefined);
    }
  }

  private hold(messages: readonly Message[]): void {
    const { waiting } = this;
    for (const message of messages) {
      const key = message.subject ?? message;
      waiting.delete(key);
      waiting.set(key, message);
    }
    if (waiting.size >= MAX_BACKLOG) this.connection.close(true);
  }

  private readonly resume = (): void => {
    const messages = [...this.waiting.values()];
    this.waiting.clear();
    this.isBusy = false;
    if (messages.length > 0) this.send(messages);
  };
}

/** A WebSocket text frame for each (RFC 6455, section 5.2), holding an engine.io packet of type 4, a message. */
export function framesOf(messages: readonly Message[]): Buffer {
  const lengths = messages.map(({ text }) => 1 + Buffer.byteLength(text));
  const frames = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + 10 + length, 0));
  let at = 0;
  for (const [k, length] of lengths.entries()) {
    frames[at++] = 0x81;
    frames[at++] = length < 126 ? length : length < 2 ** 16 ? 126 : 127;
    if (length >= 2 ** 16) at = frames.writeBigUInt64BE(BigInt(length), at);
    else if (length >= 126) at = frames.writeUInt16BE(length, at);
    at += frames.write('4', at);
    at += frames.write(messages[k].text, at);
  }
  return frames.subarray(0, at);
}
