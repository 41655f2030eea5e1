import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { listen, listenError } from '#runtime/system/ports';
import type { Teardown } from '#runtime/service/teardown';
import { type Files, serveFtp } from './ftp-server.js';

const SETTING = "the link's port";
const MAX_BACKLOG = 8 * 1024 * 1024;

export interface Peer {
  receive(bytes: Uint8Array): void;
  close(): void;
}

/** A simulated vehicle's sockets. What it says is held until `flush`, and nothing passes while it has no radio. */
export class Servers {
  private readonly outgoing: (() => void)[] = [];
  private readonly clients = new Map<Socket, { isRemote: boolean; backlog: Uint8Array[] }>();

  constructor(
    private readonly host: string,
    private readonly hasRadio: () => boolean,
    private readonly teardown: Teardown,
  ) {
    teardown.add({ close: () => this.clients.forEach((_, socket) => socket.destroy()) });
  }

  /** A server that is not remote is the vehicle's own computer's, and works under water. */
  async tcp(
    port: number,
    isRemote: boolean,
    accept: (write: (bytes: Uint8Array) => void) => Peer,
  ): Promise<number> {
    const server = createServer({ noDelay: true }, (socket) => {
      socket.on('error', () => socket.destroy());
      if (isRemote && !this.hasRadio()) return void socket.destroy();
      const backlog: Uint8Array[] = [];
      const peer = accept((bytes) => {
        if (!isRemote || this.hasRadio()) backlog.push(bytes);
      });
      this.clients.set(socket, { isRemote, backlog });
      socket.on('data', (chunk: Buffer) => (!isRemote || this.hasRadio()) && peer.receive(chunk));
      socket.on('close', () => (this.clients.delete(socket), peer.close()));
    });
    const bound = await listen(server, this.host, port, SETTING);
    this.teardown.add({ close: () => void server.close() });
    return bound;
  }

  async udp(
    port: number,
    receive: (bytes: Uint8Array, from: { address: string; port: number }) => void,
  ): Promise<UdpSocket> {
    const socket = createSocket(this.host.includes(':') ? 'udp6' : 'udp4');
    this.teardown.add({ close: () => void socket.close() });
    await once(socket.bind(port, this.host), 'listening').catch((error: unknown) =>
      Promise.reject(listenError(error, this.host, port, SETTING)),
    );
    return socket.on('message', (bytes, from) => this.hasRadio() && receive(bytes, from));
  }

  ftp(port: number, files: Files): Promise<number> {
    return serveFtp(files, this.host, port, this.hasRadio, this.teardown);
  }

  sendTo(socket: UdpSocket, bytes: Uint8Array, host: string, port: number): void {
    if (this.hasRadio() && port > 0 && port < 65_536)
      this.outgoing.push(() => socket.send(bytes, port, host, () => undefined));
  }

  flush(): void {
    for (const send of this.outgoing.splice(0)) send();
    for (const [socket, { isRemote, backlog }] of this.clients) {
      if (backlog.length > 0) socket.write(Buffer.concat(backlog.splice(0)));
      if (socket.writableLength > MAX_BACKLOG) socket.destroy();
      else if (isRemote && !this.hasRadio()) socket.end();
    }
  }
}
