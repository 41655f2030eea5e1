import { once } from 'node:events';
import { connect } from 'node:net';
import { Writable } from 'node:stream';
import { Client, type FTPContext, type FTPResponse } from 'basic-ftp';
import { hostAndPort, type OpenFiles } from '#lib/links/network';
import { messageOf } from '#lib/core/input-error';

/** Milliseconds of silence. */
const TIMEOUT = 10_000;

/** Anonymous FTP, in the few commands that DUNE's server takes. It has no way to write or delete. */
export const ftpFiles: OpenFiles = (host, port) => {
  const client = new Client(TIMEOUT);
  // DUNE refuses LIST -a and leaves its data connection queued, which hangs the next transfer.
  client.availableListCommands = ['LIST'];
  client.prepareTransfer = openDataConnection;
  let session: Promise<unknown> | undefined;
  const inSession = async <Result>(task: () => Promise<Result>): Promise<Result> => {
    try {
      await (session ??= client
        .connect(host, port)
        .then(() => client.login())
        .then(() => client.send('TYPE I')));
      return await task();
    } catch (error) {
      throw new Error(`FTP to ${hostAndPort(host, port)} failed (${messageOf(error)})`, { cause: error });
    }
  };
  return {
    list: (path) =>
      inSession(async () =>
        (await client.list(path)).map(({ name, size, isDirectory }) => ({
          name,
          size,
          isFolder: isDirectory,
        })),
      ),
    read: (path, offset, take) =>
      inSession(async () => {
        // Giving way between chunks keeps a long log from holding up commands.
        const sink = new Writable({ write: (chunk: Buffer, _, next) => (take(chunk), setImmediate(next)) });
        await client.downloadTo(sink, path, offset);
      }),
    close: () => client.close(),
  };
};

/** Only the port is taken from the answer. Its address is the vehicle's own, which behind a VPN is not the one to dial. */
async function openDataConnection(ftp: FTPContext): Promise<FTPResponse> {
  const answer = await ftp.request('PASV');
  const numbers = /(?:\d+,){4}(\d+),(\d+)/.exec(answer.message);
  const host = ftp.socket.remoteAddress;
  if (!numbers || !host) throw new Error(`PASV was answered with "${answer.message}"`);
  const socket = connect({ host, port: 256 * Number(numbers[1]) + Number(numbers[2]) });
  ftp.dataSocket = socket;
  await once(socket, 'connect', { signal: AbortSignal.timeout(TIMEOUT) });
  return answer;
}
