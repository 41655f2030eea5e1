import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';
import { InputError, messageOf } from '#lib/core/input-error';
import { hostAndPort } from '#lib/links/network';
import { errorCode } from './files.js';

export const LOOPBACK = '127.0.0.1';

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127\.\d+\.\d+\.\d+$/.test(host);
}

/** Resolves to the port, or throws an InputError that names `setting` as the cure. */
export async function listen(server: Server, host: string, port: number, setting: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    throw listenError(error, host, port, setting);
  }
}

export function listenError(error: unknown, host: string, port: number, setting: string): InputError {
  if (errorCode(error) === 'EADDRINUSE') {
    return new InputError(
      `Port ${port} on ${host} is already in use. Stop what is using it, or choose another with ${setting}.`,
    );
  }
  return new InputError(
    `Cannot listen on ${hostAndPort(host, port)} (${messageOf(error)}). Check the host, and ${setting}.`,
  );
}

/** Checks that a port can be listened on. Port 0 finds a free one. */
export async function freePort(host = LOOPBACK, port = 0, setting = '--port'): Promise<number> {
  const server = createServer();
  const found = await listen(server, host, port, setting);
  await once(server.close(), 'close');
  return found;
}

export function parseAddress(address: string): { host: string; port: number } {
  const match = /^\[?(.+?)\]?:(\d+)$/.exec(address);
  if (!match || Number(match[2]) > 65_535)
    throw new InputError(`"${address}" is not an address. Write it as HOST:PORT.`);
  return { host: match[1], port: Number(match[2]) };
}
