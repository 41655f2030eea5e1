import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import process from 'node:process';
import { setTimeout as sleep } from 'node:timers/promises';

const { fetch } = globalThis;

const CLI = join(import.meta.dirname, '../../dist/bundle/main.js');

/** Resolves to the first truthy answer. */
export async function until(what, look, seconds = 600) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(200)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Waited ${seconds} s for ${what}.`);
}

/** `halocline up` on one campaign with one vehicle, worked as an operator works it. */
export class Shore {
  #token = randomUUID();

  constructor(file, data, campaign, vehicle) {
    Object.assign(this, { file, data, campaign, vehicle });
  }

  async start(flags = []) {
    const env = { ...process.env, HALOCLINE_ADMIN_TOKEN: this.#token, HALOCLINE_LINK_PORT: '0' };
    this.child = spawn(
      process.execPath,
      [CLI, 'up', this.file, '--data', this.data, '--port', '0', ...flags],
      { env },
    );
    let output = '';
    for (const stream of [this.child.stdout, this.child.stderr])
      stream.on('data', (chunk) => (output += chunk));
    this.url = await until('Halocline to start', () => {
      if (this.child.exitCode !== null) throw new Error(output);
      return /Sign in: (http:\/\/[^/]+)/.exec(output)?.[1];
    });
  }

  async stop(signal = 'SIGINT') {
    if (this.child?.kill(signal)) await once(this.child, 'exit');
  }

  async request(method, path, body) {
    const response = await fetch(`${this.url}/api/v1/campaigns/${this.campaign}/${path}`, {
      method,
      headers: {
        authorization: `Bearer ${this.#token}`,
        ...(body && { 'content-type': 'application/json' }),
      },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(answer.detail);
    return answer;
  }

  async list(path) {
    const items = [];
    for (let page = { next: '' }; page.next !== null; items.push(...page.items))
      page = await this.request('GET', `${path}?limit=10000${page.next && `&cursor=${page.next}`}`);
    return items;
  }

  view() {
    return this.request('GET', `vehicles/${this.vehicle}`);
  }

  amend(change) {
    return this.request('PATCH', `vehicles/${this.vehicle}`, change);
  }

  order(order) {
    return this.request('POST', 'commands', { vehicle: this.vehicle, ...order });
  }

  /** Fails if the command ends in any other way. */
  reaches({ id, type }, wanted) {
    return until(`the ${type} to be ${wanted}`, async () => {
      const command = await this.request('GET', `commands/${id}`);
      const { stage, reason } = command.history.at(-1);
      if (command.history.some((entry) => entry.stage === wanted)) return command;
      if (['done', 'rejected', 'failed', 'expired', 'superseded', 'cancelled'].includes(stage))
        throw new Error(`The ${type} was ${stage}. ${reason}`);
    });
  }

  async importFile(path) {
    const child = spawn(process.execPath, [CLI, 'import', path, '--data', this.data, '--json'], {
      env: { ...process.env, HALOCLINE_ADMIN_TOKEN: this.#token },
    });
    let [output, errors] = ['', ''];
    child.stdout.on('data', (chunk) => (output += chunk));
    child.stderr.on('data', (chunk) => (errors += chunk));
    const [code] = await once(child, 'close');
    if (code !== 0) throw new Error(errors);
    return JSON.parse(output);
  }
}
