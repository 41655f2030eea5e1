import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { PLAN_OP, PLAN_REPLY } from '#lib/protocols/imc/constants';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { sparePort } from './stack.js';

/** Sits on a vehicle's TCP link, and notes what really reaches it, whatever the shore believes. */
export async function wiretap(vehiclePort) {
  const tap = { port: await sparePort(), starts: [], aborts: [], connections: new Set() };
  const server = createServer({ noDelay: true }, (shore) => {
    const vehicle = connect({ host: '127.0.0.1', port: vehiclePort, noDelay: true });
    const reader = new FrameReader();
    tap.connections.add(shore);
    for (const socket of [shore, vehicle]) {
      socket.on('error', () => undefined);
      socket.on('close', () => (tap.connections.delete(shore), shore.destroy(), vehicle.destroy()));
    }
    shore.pipe(vehicle).pipe(shore);
    shore.on('data', (chunk) => {
      for (const frame of reader.push(chunk)) {
        const { type, fields } = decodeFrame(frame) ?? {};
        if (type === 'Abort') tap.aborts.push(Date.now());
        if (type === 'PlanControl' && fields.type === PLAN_REPLY.request && fields.op === PLAN_OP.start)
          tap.starts.push({ id: fields.plan_id, at: Date.now() });
      }
    });
  });
  await once(server.listen(tap.port, '127.0.0.1'), 'listening');
  tap.close = () => (server.close(), tap.connections.forEach((socket) => socket.destroy()));
  return tap;
}
