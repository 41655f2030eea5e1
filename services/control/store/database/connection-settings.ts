// DATABASE_URL, read as libpq reads it.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';

export interface ConnectionSettings {
  /** To be tried in order. */
  attempts: pg.ClientConfig[];
  /** What `options` asks for. A pooler would refuse them at the start of a connection, or drop them. */
  parameters: Map<string, string>;
}

/** `-c name=value` or `--name=value`. A backslash keeps the next character, such as a space. */
const PARAMETER = /(?<!\S)(?:-c\s*|--)([\w.-]+)=((?:\\.|[^\s\\])*)/g;
const TLS_KEYS = ['sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'ssl', 'uselibpqcompat'];

export function connectionSettings(url: string): ConnectionSettings {
  const [address, ...rest] = url.split('?');
  const query = new URLSearchParams(rest.join('?'));
  const options = query.get('options') ?? '';
  const parameters = new Map(
    Array.from(options.matchAll(PARAMETER), ([, name, value]) => [
      name.toLowerCase().replaceAll('-', '_'),
      value.replace(/\\(.)/g, '$1'),
    ]),
  );
  const choices = tlsChoices(query);
  for (const key of [...TLS_KEYS, 'options']) query.delete(key);
  const common = {
    connectionString: `${address}?${query.toString()}`,
    // Some hosts route a connection by a word of their own here.
    options: options.replace(PARAMETER, '').trim(),
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 5000,
  };
  return { attempts: choices.map((ssl) => ({ ...common, ssl })), parameters };
}

function tlsChoices(query: URLSearchParams): (ConnectionOptions | false)[] {
  const setting = (key: string): string | undefined =>
    (query.get(key) ?? process.env[`PG${key.toUpperCase()}`]) || undefined;
  const read = (path?: string): Buffer | undefined => (path ? readFileSync(path) : undefined);
  const root = setting('sslrootcert');
  const mode = setting('sslmode') ?? impliedMode(query, root);
  if (mode === 'disable') return [false];
  const own = { cert: read(setting('sslcert')), key: read(setting('sslkey')) };
  const unverified = { ...own, rejectUnauthorized: false };
  if (mode === 'allow') return [false, unverified];
  if (mode === 'prefer') return [unverified, false];
  if (mode === 'no-verify') return [unverified];
  if (!['require', 'verify-ca', 'verify-full'].includes(mode))
    throw new Error(
      `sslmode must be disable, allow, prefer, require, verify-ca or verify-full, not "${mode}"`,
    );

  const authority = root ?? [join(homedir(), '.postgresql/root.crt')].find((path) => existsSync(path));
  if (mode === 'require' && !authority) return [unverified];
  const ca = authority === 'system' ? undefined : read(authority);
  // A public authority vouches for anyone, so without a private one the name must be checked too.
  const isNameChecked = mode === 'verify-full' || !ca;
  return [{ ...own, ca, ...(!isNameChecked && { checkServerIdentity: () => undefined }) }];
}

/** `ssl` is node-postgres's own key. */
function impliedMode(query: URLSearchParams, root: string | undefined): string {
  const ssl = query.get('ssl');
  if (ssl === '0' || ssl === 'false') return 'disable';
  if (ssl === 'no-verify') return ssl;
  const isAsked = root === 'system' || [...TLS_KEYS, 'sslnegotiation'].some((key) => query.has(key));
  return isAsked ? 'verify-full' : 'allow';
}
