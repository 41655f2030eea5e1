import { createSocket, type Socket as UdpSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf } from '#lib/core/input-error';
import type { Address, Network, Wire, WireEvents } from '#lib/links/network';
import { errorCode } from './files.js';

const CAUSES = new Map<unknown, string>([
  ['ECONNREFUSED', 'connection refused'],
  ['ECONNRESET', 'connection reset'],
  ['ENOTFOUND', 'no such host'],
  ['EHOSTUNREACH', 'no route to it'],
  ['EADDRINUSE', 'our listenPort is in use'],
]);

function causeOf(error: unknown): string {
  return CAUSES.get(errorCode(error)) ?? messageOf(error);
}

export const sockets: Network = (address, events) =>
  (address.transport === 'tcp' ? openTcp : openUdp)(address, events);

function openTcp({ host, port }: Address, events: WireEvents): Wire {
  const socket = connect({ host, port, noDelay: true });
  let cause = 'it closed the connection';
  socket.on('connect', () => events.opened({ host: socket.localAddress ?? '', port: socket.localPort ?? 0 }));
  socket.on('data', (chunk: Buffer) => events.received(chunk));
  socket.on('error', (error) => (cause = causeOf(error)));
  socket.on('close', () => events.closed(cause));
  return {
    send: (bytes) => void socket.write(bytes),
    close() {
      for (const name of ['connect', 'data', 'close']) socket.removeAllListeners(name);
      // A reset, unlike a close, discards what the kernel has not yet delivered.
      if (socket.readyState === 'open' && !socket.destroyed) socket.resetAndDestroy();
      else socket.destroy();
    },
  };
}

/** Listens only on the interface that faces the vehicle, and hears only the vehicle's host. */
function openUdp({ host, port, listenPort }: Address, events: WireEvents): Wire {
  const opened: UdpSocket[] = [];
  const stop = new AbortController();
  let peer: { socket: UdpSocket; host: string } | undefined;
  const open = async (): Promise<void> => {
    const { address, family } = await lookup(host, { family: host.includes(':') ? 6 : 4 });
    stop.signal.throwIfAborted();
    const [probe, socket] = [0, 1].map(() => createSocket(family === 6 ? 'udp6' : 'udp4'));
    opened.push(probe, socket);
    probe.connect(port, address);
    await once(probe, 'connect', stop);
    await once(socket.bind(listenPort ?? 0, probe.address().address), 'listening', stop);
    socket.on('message', (bytes, from) => from.address === address && events.received(bytes, from.port));
    socket.on('error', (error) => events.closed(causeOf(error)));
    peer = { socket, host: address };
    events.opened({ host: socket.address().address, port: socket.address().port });
  };
  open().catch((error: unknown) => stop.signal.aborted || events.closed(causeOf(error)));
  return {
    send: (bytes, to = port) => peer?.socket.send(bytes, to, peer.host, () => undefined),
    close() {
      stop.abort();
      peer = undefined;
      for (const socket of opened.splice(0)) socket.close();
    },
  };
}
