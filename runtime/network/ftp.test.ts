import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { Client } from 'basic-ftp';
import { expect, it, onTestFinished } from 'vitest';
import { Teardown } from '#runtime/service/teardown';
import { serveFtp } from '#services/simulator/ftp-server';
import { ftpFiles } from './ftp.js';

const CONTENT = Buffer.from(Array.from({ length: 300_000 }, (_, k) => k % 251));

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

async function readAll(files, path, offset) {
  const parts = [];
  await files.read(path, offset, (bytes) => parts.push(bytes));
  return Buffer.concat(parts);
}

it('dials the control connection’s host whatever PASV says, and sends nothing that could change a file', async () => {
  const heard = [];
  const waiting = [];
  const data = createServer((socket) => waiting.push(socket));
  const dataPort = await listening(data);
  const control = createServer(async (socket) => {
    socket.on('error', () => undefined).write('220 ready\r\n');
    for await (const line of createInterface({ input: socket })) {
      const command = heard[heard.push(line.split(' ')[0]) - 1];
      const isTransfer = command === 'LIST' || command === 'RETR';
      if (isTransfer && waiting.length === 0) await once(data, 'connection');
      if (isTransfer)
        waiting
          .shift()
          .end(
            command === 'LIST'
              ? 'drwxr-xr-x  0 unknown    unknown             0 Dec 2 2025 20251202\r\n'
              : 'abc',
          );
      // Nothing listens on this other loopback address.
      const answers = {
        USER: '230 in',
        PASV: `227 Entering Passive Mode (127,0,0,77,${dataPort >> 8},${dataPort & 255})`,
        REST: '350 on',
      };
      socket.write(`${isTransfer ? '150 open\r\n226 closed' : (answers[command] ?? '200 OK')}\r\n`);
    }
  });
  const files = ftpFiles('127.0.0.1', await listening(control));
  onTestFinished(() => files.close());
  expect(await files.list('/')).toEqual([{ name: '20251202', size: 0, isFolder: true }]);
  expect(String(await readAll(files, '/a', 5))).toBe('abc');
  expect(heard).toEqual(['USER', 'TYPE', 'PASV', 'LIST', 'PASV', 'REST', 'RETR']);
});

async function simulatorsServer(hasRadio = () => true) {
  const teardown = new Teardown();
  onTestFinished(() => teardown.close());
  const tree = {
    list: (path) =>
      path === '/' ? [{ name: 'Data.lsf.gz', size: CONTENT.length, isFolder: false }] : undefined,
    read: (path) => (path === '/Data.lsf.gz' ? CONTENT : undefined),
  };
  return serveFtp(tree, '127.0.0.1', 0, hasRadio, teardown);
}

it('resumes from an offset, and names the address when it cannot connect', async () => {
  let hasRadio = true;
  const port = await simulatorsServer(() => hasRadio);
  const files = ftpFiles('127.0.0.1', port);
  expect(await files.list('/')).toEqual([{ name: 'Data.lsf.gz', size: CONTENT.length, isFolder: false }]);
  expect((await readAll(files, '/Data.lsf.gz', 1234)).equals(CONTENT.subarray(1234))).toBe(true);
  hasRadio = false;
  await expect(files.list('/')).rejects.toThrow(`FTP to 127.0.0.1:${port} failed`);
});

it('the simulator’s server has DUNE’s quirks, which trip a client that does not know them', async () => {
  const client = new Client(500);
  onTestFinished(() => client.close());
  await client.access({ host: '127.0.0.1', port: await simulatorsServer() });
  const codeOf = async (command) => (await client.sendIgnoringError(command)).code;
  const codes = [];
  for (const command of ['EPSV', 'FEAT', 'STRU F', 'SIZE /Data.lsf.gz']) codes.push(await codeOf(command));
  expect(codes).toEqual([502, 502, 502, 212]);
  // It tries LIST -a first, and the listing then goes to the connection that it has given up.
  await expect(client.list('/')).rejects.toThrow(/Timeout/);
});

it('the simulator’s server outlives a client that resets its connection after QUIT', async () => {
  const port = await simulatorsServer();
  const socket = connect({ port, host: '127.0.0.1', allowHalfOpen: true }).resume();
  socket.write('QUIT\r\n');
  await once(socket, 'end');
  socket.resetAndDestroy();
  const files = ftpFiles('127.0.0.1', port);
  onTestFinished(() => files.close());
  expect(await files.list('/')).toHaveLength(1);
});
