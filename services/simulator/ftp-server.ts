import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { FileEntry } from '#lib/links/network';
import { listen } from '#runtime/system/ports';
import type { Teardown } from '#runtime/service/teardown';

export interface Files {
  list(path: string): FileEntry[] | undefined;
  read(path: string): Uint8Array | undefined;
}

const ANSWERS: Partial<Record<string, string>> = {
  USER: '230 User logged in, proceed.',
  PASS: '200 OK',
  NOOP: '200 OK',
  TYPE: '200 OK',
  PWD: '257 "/"',
  SYST: '215 UNIX Type: L8',
  QUIT: '221 Service closing control connection',
};

/** Serves a log as DUNE does, quirks included, except that nothing can be deleted. It is cut off while there is no radio. */
export async function serveFtp(
  files: Files,
  host: string,
  port: number,
  hasRadio: () => boolean,
  teardown: Teardown,
): Promise<number> {
  const sockets = new Set<Socket>();
  const adopt = (socket: Socket): void => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
  };
  const server = createServer({ noDelay: true }, (socket) => {
    adopt(socket);
    if (hasRadio()) converse(socket, files, hasRadio, adopt).catch(() => socket.destroy());
    else socket.destroy();
  });
  const bound = await listen(server, host, port, "the link's ftp.port");
  teardown.add({ close: () => (server.close(), sockets.forEach((socket) => socket.destroy())) });
  return bound;
}

/** A session has one data port, whose connections are taken in turn. So one that a refusal left behind spoils the next transfer. */
async function converse(
  control: Socket,
  files: Files,
  hasRadio: () => boolean,
  adopt: (socket: Socket) => void,
): Promise<void> {
  const queued: Socket[] = [];
  const hungUp = new AbortController();
  const data = createServer((socket) => (adopt(socket), queued.push(socket)));
  control.on('close', () => (hungUp.abort(), data.close(), queued.forEach((socket) => socket.destroy())));
  const address = control.localAddress ?? '';
  const dataPort = await listen(data, address, 0, 'the data port');
  if (control.destroyed) return void data.close();
  const say = (answer: string): boolean => control.write(`${answer}\r\n`);
  const transfer = async (bytes: Uint8Array | string | undefined): Promise<unknown> => {
    if (bytes === undefined) return say('450 Requested file action not taken.');
    say('150 File status okay; about to open data connection.');
    if (queued.length === 0) await once(data, 'connection', hungUp);
    queued.shift()?.end(bytes);
    return say('226 Closing data connection.');
  };

  let offset = 0;
  say('220 DUNE FTP server ready.');
  // It passes the socket's errors on, also after the loop has ended.
  const lines = createInterface({ input: control, crlfDelay: Infinity }).on('error', () => undefined);
  for await (const line of lines) {
    if (!hasRadio()) break;
    const [command, ...words] = line.split(' ');
    const path = words.join(' ');
    if (command === 'PASV') {
      const quad = /(\d+\.){3}\d+$/.exec(address)?.[0] ?? '0.0.0.0';
      say(`227 Entering Passive Mode (${quad.replaceAll('.', ',')},${dataPort >> 8},${dataPort & 0xff})`);
    } else if (command === 'LIST')
      await transfer(
        files
          .list(['', '-la', '-aL'].includes(path) ? '/' : path)
          ?.map(listed)
          .join(''),
      );
    else if (command === 'RETR') {
      await transfer(files.read(path)?.subarray(offset));
      offset = 0;
    } else if (command === 'REST') {
      offset = Math.max(0, Number(path) || 0);
      say('350 Requested file action pending further information.');
    } else if (command === 'SIZE') {
      const size = files.read(path)?.length;
      say(size === undefined ? '550 Could not get file size.' : `212 ${size}`);
    } else say(ANSWERS[command] ?? '502 Command not implemented');
    if (command === 'QUIT') break;
  }
  control.end();
}

function listed({ name, size, isFolder }: FileEntry): string {
  return `${isFolder ? 'drwxr-xr-x' : '-rw-r--r--'}  0 unknown    unknown    ${String(size).padStart(10)} Jan 1 00:00 ${name}\r\n`;
}
