// The satellite providers, on loopback. Their bytes are laid out here by hand, apart from the product's code.
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { listen } from '#runtime/system/ports';
import { afterFile } from './processes.js';

async function serve(server, provider) {
  provider.port = await listen(server, '127.0.0.1', 0, '');
  afterFile(() => server.close());
  return provider;
}

function queue(provider, imei, payload, flush) {
  provider.sent.push({ imei, payload, flush });
  provider.mailbox.splice(flush ? 0 : provider.mailbox.length, Infinity, payload);
}

export function mockRockblock() {
  const provider = { mailbox: [], sent: [], hasCredit: true };
  const server = createHttpServer(async (request, response) => {
    const { imei, username, password, data, flush } = Object.fromEntries(
      new URLSearchParams(await text(request)),
    );
    if (username !== 'skipper' || password !== 'p&ss word')
      return response.end('FAILED,10,Invalid login credentials');
    if (!provider.hasCredit) return response.end('FAILED,13,Account has insufficient credit');
    if (data.length > 540) return response.end('FAILED,15,Data too long');
    queue(provider, imei, Buffer.from(data, 'hex'), flush === 'yes');
    response.end(`OK,${provider.sent.length}`);
  });
  provider.deliver = async (port, { imei, momsn, time, payload }, secret = 'hook-secret') => {
    const transmit_time = new Date(1000 * time).toISOString().slice(2, 19).replace('T', ' ');
    const body = new URLSearchParams({
      imei,
      momsn,
      transmit_time,
      iridium_cep: '3',
      data: Buffer.from(payload).toString('hex'),
    });
    return (
      await fetch(`http://127.0.0.1:${port}/links/v1/rockblock?secret=${secret}`, { method: 'POST', body })
    ).status;
  };
  return serve(server, provider);
}

/** After knowledge.cloudloop.com/docs: api/send-message and lingo/mo. It has no flush, and fails with HTTP 200. */
export function mockCloudloop(kind) {
  const provider = { mailbox: [], sent: [] };
  const [path, encoding, most] = { sbd: ['Sbd', 'hex', 270], imt: ['Imt', 'base64', 100_000] }[kind];
  const server = createHttpServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://mock');
    const { token, thing, message, topic } = Object.fromEntries(searchParams);
    const answer = (body) => response.setHeader('content-type', 'application/json').end(JSON.stringify(body));
    if (request.method !== 'POST' || pathname !== `/Data/DoSend${path}Message`)
      return response.writeHead(404).end();
    if (token !== 'cloud-token') return answer({ error: 'DispatcherAuthenticationException' });
    const payload = Buffer.from(message, encoding);
    if (payload.toString(encoding) !== message || payload.length > most) return response.writeHead(400).end();
    provider.sent.push({ thing, topic, payload });
    provider.mailbox.push(payload);
    answer({});
  });
  provider.deliver = async (port, { imei, momsn, time, payload }, secret = 'hook-secret') => {
    const [year, month, day, hour, minute, second] = new Date(1000 * time)
      .toISOString()
      .split(/\D/)
      .map(Number);
    const moment = { year, month, day, hour, minute, second };
    const body = JSON.stringify({
      id: `00000000-0000-4000-8000-${String(momsn).padStart(12, '0')}`,
      receivedAt: moment,
      identity: {
        accountId: 'account',
        hardware: { id: 'hardware', imei },
        identifier: imei,
        thingId: 'thing',
      },
      [kind]:
        kind === 'sbd'
          ? { imei, momsn, mtmsn: 0, sessionAt: moment, status: 'SESSION_STATUS_OK' }
          : { topic: 'IMT_TOPIC_RAW' },
      message: Buffer.from(payload).toString('base64'),
    });
    const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
    return (await fetch(`http://127.0.0.1:${port}/links/v1/rockblock?secret=${secret}`, request)).status;
  };
  return serve(server, provider);
}

const sized = (id, body) => Buffer.concat([Buffer.from([id, body.length >> 8, body.length & 255]), body]);

export function mockDirectIp() {
  const provider = { mailbox: [], sent: [] };
  const server = createServer((socket) =>
    socket.once('data', (bytes) => {
      const isWellFormed =
        bytes[0] === 1 &&
        bytes.readUInt16BE(1) === bytes.length - 3 &&
        bytes.toString('hex', 3, 6) === '410015' &&
        bytes[27] === 0x42;
      if (isWellFormed)
        queue(provider, bytes.toString('ascii', 10, 25), bytes.subarray(30), bytes.readUInt16BE(25) === 1);
      const confirmation = Buffer.concat([bytes.subarray(6, 25), Buffer.alloc(6)]);
      confirmation.writeInt16BE(isWellFormed ? provider.mailbox.length : -7, 23);
      socket.end(sized(1, sized(0x44, confirmation)));
    }),
  );
  provider.deliver = async (port, { imei, momsn, time, payload }) => {
    const header = Buffer.alloc(28);
    header.write(imei, 4);
    header.writeUInt16BE(momsn, 20);
    header.writeUInt32BE(time, 24);
    const socket = connect(port, '127.0.0.1').end(
      sized(1, Buffer.concat([sized(1, header), sized(2, Buffer.from(payload))])),
    );
    return Buffer.concat(await socket.toArray()).toString('hex') === '01000405000101' ? 200 : 500;
  };
  return serve(server, provider);
}
