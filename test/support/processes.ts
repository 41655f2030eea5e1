import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '#runtime/system/ports';
import { afterFile, scratch } from './after-file.js';
import { natsContainer } from './containers.js';
import { dataFolder } from './database.js';
import { program, ROOT } from './needs.js';

export { afterFile, scratch };

const CLI = join(ROOT, 'dist/bundle/main.js');
export const TOKEN = 'test-admin-token';

export function writeCampaign(document, folder = scratch()) {
  const file = join(folder, 'campaign.json');
  writeFileSync(file, JSON.stringify(document, null, 2));
  return file;
}

/** A child sees none of the developer's own settings, so that it talks only to what the test started. */
export function launch(command, args, { env = {}, ...options } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(HALOCLINE_|DATABASE_URL|NATS_URL|NODE_ENV)/.test(name),
  );
  const child = spawn(command, args, { ...options, env: { ...Object.fromEntries(inherited), ...env } });
  const run = {
    child,
    stdout: '',
    stderr: '',
    exited: once(child, 'close').then(([code]) => code),
    async stop(signal = 'SIGINT') {
      child.kill(signal);
      return run.exited;
    },
    /** Resolves to the match, and fails if the process ends without printing it. */
    async prints(pattern) {
      for (let hasEnded = false; ;) {
        const match = pattern.exec(run.stdout + run.stderr);
        if (match) return match;
        if (hasEnded) throw new Error(`It ended without printing ${pattern}:\n${run.stderr}`);
        hasEnded = await Promise.race([
          run.exited.then(() => true),
          new Promise((resolve) => setTimeout(resolve, 50)),
        ]);
      }
    },
  };
  child.stdout.on('data', (chunk) => (run.stdout += chunk));
  child.stderr.on('data', (chunk) => (run.stderr += chunk));
  afterFile(() => run.stop());
  return run;
}

export function halocline(args, { cli = CLI, ...options } = {}) {
  return launch(process.execPath, [cli, ...args], options);
}

export async function finished(run) {
  return { code: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

/** Give it an empty folder as `data` to have it make its own database, as on a user's first start. */
export async function up(args, { data, port = 0, env = {}, ...options } = {}) {
  data ??= env.DATABASE_URL ? scratch() : await dataFolder();
  const run = halocline(['up', ...args, '--data', data, '--port', String(port)], {
    ...options,
    env: { HALOCLINE_ADMIN_TOKEN: TOKEN, HALOCLINE_LINK_PORT: 0, ...env },
  });
  const [, link, url] = await run.prints(/Sign in: ((http:\/\/[^/]+)\S+)\n/);
  return Object.assign(run, { link, url, data, api: client(url) });
}

export function databasePid(data) {
  return Number.parseInt(readFileSync(join(data, 'postgres/postmaster.pid'), 'utf8'));
}

export function client(url, token = TOKEN, fetch = globalThis.fetch) {
  const request = async (method, path, body, headers = {}) => {
    const isRaw = typeof body === 'string';
    const response = await fetch(`${url}/api/v1/${path}`, {
      method,
      headers: {
        authorization: `Bearer ${token}`,
        ...(body && !isRaw && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: isRaw ? body : JSON.stringify(body),
    });
    const answer = response.status === 204 ? undefined : await response.json();
    return { status: response.status, headers: response.headers, body: answer };
  };
  const get = async (path) => (await request('GET', path)).body;
  const list = async (path) => {
    const items = [];
    for (let page = { next: '' }; page.next !== null; items.push(...page.items)) {
      page = await get(page.next ? `${path}${path.includes('?') ? '&' : '?'}cursor=${page.next}` : path);
    }
    return items;
  };
  return { request, get, list, post: (path, body) => request('POST', path, body) };
}

export async function startNats({ port, store = scratch() } = {}) {
  port ??= await freePort();
  if (!program('nats-server')) return natsContainer(port);
  const run = launch(program('nats-server'), ['-js', '-a', '127.0.0.1', '-p', String(port), '-sd', store]);
  await run.prints(/Server is ready/);
  return Object.assign(run, { url: `nats://127.0.0.1:${port}`, port, store });
}
