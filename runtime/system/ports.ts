import { once } from 'node:events';
import { type AddressInfo, createServer, isIPv6, type Server } from 'node:net';
import { InputError, messageOf } from '#lib/input-error';
import { errorCode } from './files.js';

export const LOOPBACK = '127.0.0.1';

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127\.\d+\.\d+\.\d+$/.test(host);
}

export function hostAndPort(host: string, port: number): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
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
