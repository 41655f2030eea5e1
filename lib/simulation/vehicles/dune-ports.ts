// A simulated vehicle's TCP and UDP servers, without their sockets.
import { SYNC } from '#lib/protocols/imc/constants';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import type { MessageType } from '#lib/protocols/imc/message';
import { type SimulatedDune, tryDecode } from './simulated-dune.js';

const NEVER_SENT: MessageType[] = ['Reference', 'Announce'];
const NOT_ON_TCP: MessageType[] = [...NEVER_SENT, 'Heartbeat', 'EntityList', 'IridiumMsgTx', 'Turbidity'];
const NOT_ON_UDP: MessageType[] = [...NEVER_SENT, 'Abort'];
/** Seconds after a peer's last frame at which it gets no more. */
const PEER_TIMEOUT = 30;

/** One client of the TCP server. Data flows at once, and every FollowRefState comes twice. */
export function connectTcp(
  dune: SimulatedDune,
  write: (bytes: Uint8Array) => void,
): { receive(bytes: Uint8Array): void; close(): void } {
  const reader = new FrameReader();
  const listener: Parameters<typeof dune.listeners.add>[0] = ({ type }, frame) => {
    if (!NOT_ON_TCP.includes(type)) write(frame());
    if (type === 'FollowRefState') write(frame());
  };
  dune.listeners.add(listener);
  return {
    receive: (bytes) => reader.push(bytes).forEach((frame) => dune.receive(frame)),
    close: () => void dune.listeners.delete(listener),
  };
}

/** The UDP server, which talks only to peers that have announced themselves and keep sending. */
export class DuneUdp {
  private readonly peers = new Map<number, { host: string; port: number; heardAt: number }>();

  constructor(
    private readonly dune: SimulatedDune,
    /** Peers are timed by their own clock, which a fast simulation outruns. */
    private readonly now: () => number,
    send: (bytes: Uint8Array, host: string, port: number) => void,
  ) {
    dune.listeners.add(({ type }, frame) => {
      if (NOT_ON_UDP.includes(type)) return;
      for (const { host, port, heardAt } of this.peers.values())
        if (now() - heardAt < PEER_TIMEOUT) send(frame(), host, port);
    });
  }

  /** A datagram to the discovery port. The first announcement of a system sticks. */
  discover(bytes: Uint8Array): void {
    const frame = new FrameReader().push(bytes).at(0);
    const input = frame?.sync === SYNC.lsts ? tryDecode(frame) : undefined;
    const service =
      input?.type === 'Announce' ? /imc\+udp:\/\/\[?([^/\]]+)\]?:(\d+)\//.exec(input.fields.services) : null;
    if (frame && service && !this.peers.has(frame.src))
      this.peers.set(frame.src, { host: service[1], port: Number(service[2]), heardAt: -Infinity });
  }

  /** A datagram to the data port. Only its first frame is read, and data goes only to where the peer really is. */
  receive(bytes: Uint8Array, fromHost: string): void {
    const frame = new FrameReader().push(bytes).at(0);
    const peer = frame?.sync === SYNC.lsts ? this.peers.get(frame.src) : undefined;
    if (!frame || !peer) return;
    if (peer.host === fromHost) peer.heardAt = this.now();
    this.dune.receive(frame);
  }
}
