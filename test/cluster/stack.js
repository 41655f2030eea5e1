// docker-compose.yml as plain processes on loopback: its commands and variables, with each service's ports and
// volumes moved to free ports and temporary folders. Only PostgreSQL is stood in for, by the embedded one.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { parse } from 'yaml';
import { createLog } from '#runtime/service/log';
import { startEmbeddedPostgres } from '#runtime/system/postgres/embedded-postgres';
import { freePort, listen } from '#runtime/system/ports';

export const ROOT = join(import.meta.dirname, '../..');
const { fetch, AbortSignal } = globalThis;
const PROGRAMS = { 'nats-server': process.env.NATS_SERVER, caddy: process.env.CADDY };
const PORTS = [4222, 5432, 6006, 6007, 6222, 8080, 8081, 8082, 8090, 8222, 8443, 8880, 9464, 10800];

/**
 * From a block below the range that outgoing connections use, so that none takes the port of a service while it is
 * down. Listening on the block's first port keeps other test runs out of it.
 */
async function* sparePorts() {
  for (let block = 10_000; ; block += 250) {
    if (!(await listen(createServer().unref(), '127.0.0.1', block, '').catch(() => undefined))) continue;
    for (let port = block + 1; port < block + 250; port++)
      if (await freePort('127.0.0.1', port).catch(() => undefined)) yield port;
  }
}
const ports = sparePorts();

export async function sparePort() {
  return (await ports.next()).value;
}

/** Resolves to the first truthy answer. The limit only guards against a hang. */
export async function until(what, ask, seconds = 120) {
  let cause;
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(100)) {
    const answer = await Promise.resolve()
      .then(ask)
      .catch((error) => void (cause = error));
    if (answer) return answer;
  }
  throw new Error(`Waited ${seconds} s for ${what}.`, { cause });
}

export class Stack {
  folder = mkdtempSync(join(tmpdir(), 'halocline-stack-'));
  /** What each service has printed, over all of its runs. */
  logs = {};
  /** Services that ended without being told to. */
  crashes = [];
  #ports = new Map();
  #running = new Map();

  /** `variables` are as in .env, beside the generated secrets. `root` is the checkout whose build it runs. */
  static async create(variables = {}, root = ROOT) {
    const stack = Object.assign(new Stack(), { root });
    const file = join(stack.folder, '.env');
    execFileSync(join(ROOT, 'infra/make-secrets.sh'), [file]);
    const lines = readFileSync(file, 'utf8').trim().split('\n');
    stack.secrets = Object.fromEntries(lines.map((line) => line.split('=')));
    const values = { ...stack.secrets, HALOCLINE_SITE: '127.0.0.1', ...variables };
    const interpolate = (_, value) =>
      typeof value === 'string'
        ? value.replace(/\$\{(\w+)(?::-([^}]*)|:\?[^}]*)?\}/g, (__, name, usual) => values[name] ?? usual)
        : value;
    const { services } = parse(readFileSync(join(root, 'docker-compose.yml'), 'utf8'), { merge: true });
    stack.services = JSON.parse(JSON.stringify(services), interpolate);
    for (const name of Object.keys(services))
      for (const port of PORTS) stack.#ports.set(`${name}:${port}`, await sparePort());
    return stack;
  }

  named(kind) {
    return Object.keys(this.services).filter((name) => name.startsWith(kind));
  }

  get halocline() {
    return ['control', 'gateway', 'model', 'planner'].flatMap((kind) => this.named(kind));
  }

  port(name, port) {
    return this.#ports.get(`${name}:${port}`);
  }

  url(name, port) {
    return `http://127.0.0.1:${this.port(name, port)}`;
  }

  pid(name) {
    if (name !== 'postgres') return this.#running.get(name).child.pid;
    return Number.parseInt(readFileSync(join(this.folder, 'postgres/postgres/postmaster.pid'), 'utf8'));
  }

  environment(name) {
    return Object.fromEntries(
      Object.entries(this.services[name].environment ?? {}).map(([key, value]) => [
        key,
        key.endsWith('_PORT') ? String(this.port(name, value)) : this.#localise(name, value),
      ]),
    );
  }

  /** Everything but the proxy and the profiles, in the order of `depends_on`. */
  async up() {
    await Promise.all(['postgres', ...this.named('nats')].map((name) => this.start(name)));
    await Promise.all(this.halocline.map((name) => this.start(name)));
    await this.ready();
  }

  async ready() {
    for (const name of this.halocline) {
      await until(`${name} to be ready`, async () => {
        const { status, body } = await this.status(name, 'readyz');
        if (status !== 200) throw new Error(body);
        return true;
      }).catch((error) => Promise.reject(new Error(`${error.message}\n${this.logs[name]}`, error)));
    }
  }

  async status(name, path) {
    const response = await fetch(`${this.url(name, 9464)}/${path}`, { signal: AbortSignal.timeout(10_000) });
    return { status: response.status, body: await response.text() };
  }

  /** The sum over its labels. */
  async metric(name, metric) {
    const { body } = await this.status(name, 'metrics');
    const lines = body.matchAll(new RegExp(`^${metric}(?:{.*})? (\\S+)$`, 'gm'));
    return [...lines].reduce((sum, [, value]) => sum + Number(value), 0);
  }

  /** Resolves once the service has said that it runs. */
  async start(name, { env = {}, replace = (argument) => argument } = {}) {
    if (name === 'postgres') return this.#startPostgres();
    const service = this.services[name];
    const command = service.command.map((argument) => replace(this.#localise(name, argument)));
    const { bin } = JSON.parse(readFileSync(join(this.root, 'package.json'), 'utf8'));
    const [program, ...args] = service.build ? [process.execPath, bin.halocline, ...command] : command;
    const child = spawn(PROGRAMS[program] ?? program, args, {
      cwd: this.root,
      env: { PATH: `${process.env.PATH}:/usr/sbin`, ...this.environment(name), ...env },
    });
    const run = { child, exited: once(child, 'close').then(([code]) => code) };
    this.#running.set(name, run);
    const from = (this.logs[name] ??= '').length;
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk) => (this.logs[name] += chunk));
    void run.exited.then(() => this.#running.get(name) === run && this.crashes.push(name));
    const hasStarted = () =>
      /is running|Server is ready|is listening|serving initial/.test(this.logs[name].slice(from));
    await until(`${name} to start`, () => hasStarted() || child.exitCode !== null);
    if (!hasStarted()) throw new Error(`${name} did not start:\n${this.logs[name].slice(from)}`);
  }

  /** Resolves to its exit code. */
  async stop(name, signal = 'SIGTERM') {
    const run = this.#running.get(name);
    if (name === 'postgres' && signal === 'SIGKILL') process.kill(this.pid(name), signal);
    this.#running.delete(name);
    if (name === 'postgres') return run.close();
    run.child.kill(signal);
    run.child.kill('SIGCONT');
    return run.exited;
  }

  async close() {
    const names = [...this.#running.keys()];
    await Promise.all(names.filter((name) => name !== 'postgres').map((name) => this.stop(name, 'SIGKILL')));
    if (names.includes('postgres')) await this.stop('postgres');
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async sql(text, values) {
    const client = new pg.Client(this.environment('control-1').DATABASE_URL).on('error', () => undefined);
    await client.connect();
    return client
      .query(text, values)
      .then(({ rows }) => rows)
      .finally(() => client.end());
  }

  /** A REST call as the admin, to whichever control answers. Throws unless the answer is 2xx. */
  async api(method, path, body, controls = this.named('control').filter((name) => this.#running.has(name))) {
    const token = this.secrets.HALOCLINE_ADMIN_TOKEN;
    const answer = await call(method, `${this.url(controls[0], 8080)}/api/v1/${path}`, token, body).catch(
      (error) => {
        if (controls.length === 1) throw error;
      },
    );
    if (!answer) return this.api(method, path, body, controls.slice(1));
    if (answer.status >= 300) throw new Error(`${method} ${path}: ${answer.status} ${answer.body?.detail}`);
    return answer.body;
  }

  async list(path) {
    let items = [];
    for (let next = ''; next !== null;) {
      const page = await this.api('GET', `${path}?limit=10000${next && `&cursor=${next}`}`);
      [items, next] = [items.concat(page.items), page.next];
    }
    return items;
  }

  async #startPostgres() {
    const folder = join(this.folder, 'postgres');
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'postgres-password'), this.services.postgres.environment.POSTGRES_PASSWORD);
    const log = createLog('postgres', { level: 'silent', format: 'json' });
    this.#running.set('postgres', await startEmbeddedPostgres(folder, log, this.port('postgres', 5432)));
  }

  #localise(name, text) {
    let local = text
      .replace(/[a-z][a-z\d-]*:\d{4}\b/g, (address) =>
        this.#ports.has(address) ? `127.0.0.1:${this.#ports.get(address)}` : address,
      )
      .replace('0.0.0.0', '127.0.0.1');
    for (const [source, target] of (this.services[name].volumes ?? []).map((volume) => volume.split(':')))
      local = local.replace(target, join(source.startsWith('.') ? this.root : this.folder, source));
    return local;
  }
}

export async function call(method, url, token, body, seconds = 30) {
  const response = await fetch(url, {
    method,
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(1000 * seconds),
  });
  return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
}
