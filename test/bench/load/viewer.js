import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { clearInterval, setInterval } from 'node:timers';
import { io } from 'socket.io-client';
import { call } from '../../cluster/stack.js';

/** Milliseconds. */
const MAP_EVERY = 30_000;

/** Follows a campaign's feed, and loads its map now and then. `offset` spreads those loads out, from 0 to 1. */
export async function watch({ url, token, campaign, offset }, tally) {
  const socket = io(url, { auth: { token }, transports: ['websocket'], forceNew: true, reconnection: false });
  await once(socket, 'connect');
  await socket.emitWithAck('subscribe', { campaign });
  socket.on('track', ({ items }) =>
    items.forEach(({ time }) => tally.took('positionToViewer', Date.now() - Date.parse(time))),
  );
  socket.on('observations', ({ items }) => (tally.fed += items.length));
  socket.on('disconnect', (reason) => (tally.disconnections += reason === 'io client disconnect' ? 0 : 1));
  let due = Date.now() + offset * MAP_EVERY;
  const timer = setInterval(async () => {
    if (Date.now() < due) return;
    due += MAP_EVERY;
    const started = performance.now();
    const answer = await call('GET', `${url}/api/v1/campaigns/${campaign}/fields/salinity`, token).catch(
      (error) => ({ body: { detail: error.message } }),
    );
    if (answer.status === 200) tally.took('mapLoad', performance.now() - started);
    else tally.failedMaps[answer.body.detail] = (tally.failedMaps[answer.body.detail] ?? 0) + 1;
  }, 1000);
  return () => (clearInterval(timer), socket.close());
}
