import type { Socket } from 'socket.io';

/** Messages that may wait for a client that is not reading. Cut off, it reconnects and loads afresh. */
const MAX_BACKLOG = 20_000;

/** Writes a burst of messages to the network at once, and bounds what waits for a slow client. */
export function paceSocket({ conn, request: { socket } }: Socket): void {
  let backlog = 0;
  conn.on('packetCreate', () => {
    if (++backlog === MAX_BACKLOG) setImmediate(() => backlog >= MAX_BACKLOG && conn.close(true));
  });
  conn.on('flush', () => {
    backlog = 0;
    socket.cork();
    process.nextTick(() => socket.uncork());
  });
}
