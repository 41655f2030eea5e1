import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout } from 'node:timers';

/** Stands between Halocline and a vehicle, and can be cut as a radio is. It listens on loopback. */
export class Radio {
  isUp = true;
  /** The next log whose path holds this is cut off part way, with every other connection. */
  cutLogOf = undefined;
  /** Each FTP command that passed. */
  commands = [];
  #sockets = new Set();
  #servers = [];

  constructor(host) {
    this.host = host;
  }

  set(isUp) {
    this.isUp = isUp;
    if (!isUp) for (const socket of this.#sockets) socket.destroy();
  }

  /** Resolves to the local port. `pass` gets each chunk from the vehicle, and gives what to send on. */
  async relay(port, pass = (chunk) => chunk, overhear = () => undefined) {
    const server = createServer((near) => {
      if (!this.isUp) return void near.destroy();
      const far = connect(port, this.host);
      let passing = Promise.resolve();
      for (const socket of [near, far]) {
        this.#sockets.add(socket);
        socket
          .on('error', () => (near.destroy(), far.destroy()))
          .on('close', () => this.#sockets.delete(socket));
      }
      near.on('data', (chunk) => (overhear(chunk), far.write(chunk))).on('close', () => far.destroy());
      far.on('data', (chunk) => {
        const total = far.bytesRead;
        passing = passing.then(async () => near.write(await pass(chunk, total)));
      });
      far.on('close', () => passing.then(() => near.end()));
    });
    this.#servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  }

  /** An answer to PASV gets a relayed port, and keeps the vehicle's own address. */
  relayFtp(port) {
    const relayed = new Map();
    const sizes = new Map();
    let limit = Infinity;
    const data = async (chunk, total) => {
      for (const [, size, name] of String(chunk.subarray(0, 4000)).matchAll(
        /(\d+) \w{3} \d+ [\d:]+ (\S+\.gz)/g,
      ))
        sizes.set(name, Number(size));
      if (total <= limit) return chunk;
      const kept = chunk.subarray(0, Math.max(0, chunk.length - (total - limit)));
      setTimeout(() => this.#sockets.forEach((socket) => socket.destroy()), 500);
      return kept;
    };
    const overhear = (chunk) => {
      const line = this.commands[this.commands.push(String(chunk).trim()) - 1];
      const isDue = line.startsWith('RETR') && this.cutLogOf !== undefined && line.includes(this.cutLogOf);
      limit = isDue ? Math.floor(0.6 * sizes.get(line.split('/').at(-1))) : Infinity;
      if (isDue) this.cutLogOf = undefined;
    };
    const control = async (chunk) => {
      if (limit < Infinity) return String(chunk).replace(/^226.*\r\n/m, '');
      const [passive, high, low] = /(\d+),(\d+)\)/.exec(chunk) ?? [];
      if (!passive) return chunk;
      if (!relayed.has(passive)) relayed.set(passive, await this.relay(256 * high + Number(low), data));
      return String(chunk).replace(passive, `${relayed.get(passive) >> 8},${relayed.get(passive) & 255})`);
    };
    return this.relay(port, control, overhear);
  }

  close() {
    this.set(false);
    for (const server of this.#servers) server.close();
  }
}
