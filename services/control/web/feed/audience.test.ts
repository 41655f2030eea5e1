import { once } from 'node:events';
import { createServer } from 'node:http';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { expect, it, onTestFinished } from 'vitest';
import { Audience } from './audience.js';
import { Viewer } from './viewer.js';

/** A real client, in the audience of a real server. */
async function watch(transport) {
  const http = createServer().listen(0, '127.0.0.1');
  const [server, audience, heard] = [new Server(http), new Audience(), []];
  server.on('connection', ({ conn }) => audience.viewers.add(new Viewer(conn)));
  await once(http, 'listening');
  const client = io(`http://127.0.0.1:${http.address().port}`, {
    transports: [transport],
    reconnection: false,
  });
  onTestFinished(() => (client.close(), server.close()));
  client.onAny((name, body) => heard.push([name, body]));
  await once(client, 'connect');
  return { audience, client, heard };
}

it.each(['websocket', 'polling'])('reaches a client by %s, whatever the length', async (transport) => {
  const { audience, heard } = await watch(transport);
  // Either side of each of a frame's three forms of length, with a letter of two bytes.
  const sent = [0, 112, 113, 114, 65_522, 65_523, 65_524].map((count) => ['log', `ø${'x'.repeat(count)}`]);
  for (const message of sent) audience.emit(...message);
  await expect.poll(() => heard).toEqual(sent);
});

it.each(['websocket', 'polling'])('sends a busy %s only the newest of a subject', async (transport) => {
  const { audience, heard } = await watch(transport);
  for (const seq of [1, 2, 3]) {
    audience.emit('track', seq);
    audience.emit('vehicle', seq, 'auv-1');
    if (seq === 2) audience.emit('vehicle', 'other', 'auv-2');
    // The next burst comes before the network has had a turn.
    await Promise.resolve();
  }
  await expect
    .poll(() => heard.map((message) => message.join(' ')))
    .toEqual(['track 1', 'vehicle 1', 'track 2', 'vehicle other', 'track 3', 'vehicle 3']);
});

it('cuts off a client for which too much waits', async () => {
  const { audience, client } = await watch('websocket');
  audience.emit('model', 0);
  await Promise.resolve();
  for (let seq = 0; seq < 20_000; seq++) audience.emit('model', seq);
  await expect.poll(() => client.connected).toBe(false);
});
