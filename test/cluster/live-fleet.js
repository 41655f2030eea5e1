// A fleet at work on a stack: two simulated AUVs that the planner steers, a platform that reports over HTTP, and a
// script that posts over REST. It keeps its own record of what was acknowledged and of what reached each vehicle.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'yaml';
import { call, ROOT, until } from './stack.js';
import { wiretap } from './wiretap.js';

const FILE = 'infra/simulated-fleet.yaml';
const PLACE = { lat: 63.456, lon: 10.31, depth: 0 };

export class LiveFleet {
  /** The ids of the readings that were answered with 2xx. */
  acknowledged = new Set();
  /** The id of each command that the platform was handed, as often as it was. */
  handed = [];
  taps = {};
  #isSending = true;
  #count = 0;
  #since = Date.now();

  static async launch(stack) {
    const fleet = Object.assign(new LiveFleet(), { stack });
    const document = (fleet.document = parse(readFileSync(join(ROOT, FILE), 'utf8')));
    fleet.path = `campaigns/${document.name}`;
    for (const { link } of document.vehicles)
      Object.assign(link, { host: '127.0.0.1', port: stack.port('simulator', link.port) });
    const local = join(stack.folder, 'fleet.json');
    writeFileSync(local, JSON.stringify(document));
    await stack.start('simulator', { replace: (argument) => (argument === FILE ? local : argument) });

    for (const { name, link } of document.vehicles)
      link.port = (fleet.taps[name] = await wiretap(link.port)).port;
    const boat = { name: 'boat', kind: 'asv', speed: 2, budget: { distance: 1e6 }, control: 'manual' };
    document.vehicles.push({ ...boat, link: { type: 'http' } });
    await stack.api('POST', 'campaigns', document);
    fleet.token = (await stack.api('POST', `${fleet.path}/vehicles/boat/token`)).token;
    fleet.senders = [
      fleet.#keepSending((...args) => fleet.report(...args)),
      fleet.#keepSending((...args) => fleet.#post(...args)),
    ];
    await fleet.steered(Date.now());
    return fleet;
  }

  readings(count, quantity = 'salinity') {
    return Array.from({ length: count }, () => {
      const k = this.#count++;
      const time = new Date(this.#since + 10 * k).toISOString();
      const place = { ...PLACE, lon: PLACE.lon + 0.006 * Math.sin(k / 200), depth: 0.5 };
      return { id: `r${k}`, time, ...place, values: { [quantity]: 29 + Math.sin(k / 50) } };
    });
  }

  /** Resolves to the HTTP status. */
  async report(observations, replica) {
    const url = `${this.stack.url(`gateway-${replica}`, 8090)}/links/v1/${this.path}/vehicles/boat/report`;
    const positions = [{ ...PLACE, time: new Date().toISOString() }];
    const commands = this.handed.slice(-50).map((id) => ({ id, stage: 'done' }));
    const { status, body } = await call('POST', url, this.token, { positions, observations, commands }, 3);
    if (status !== 200) return status;
    for (const { id } of observations) this.acknowledged.add(`boat/${id}`);
    this.handed.push(...body.commands.map(({ id }) => id));
    return status;
  }

  /** Resolves to the seconds from `since` until every AUV had been started on a plan that was proposed after it. */
  async steered(since) {
    const isFresh = async ({ id }) =>
      Date.parse(
        (await this.stack.api('GET', `${this.path}/commands/${id}`, undefined, this.controls)).history[0]
          .time,
      ) > since;
    const times = Object.entries(this.taps).map(([name, { starts }]) => {
      let next = 0;
      return until(`${name} to be steered`, async () => {
        for (; next < starts.length; next++)
          if (starts[next].at > since && (await isFresh(starts[next]))) return starts[next].at;
      });
    });
    return (Math.max(...(await Promise.all(times))) - since) / 1000;
  }

  /** Stops the sources, and waits until the spools are empty. */
  async moor() {
    const { stack } = this;
    await this.close();
    await stack.stop('simulator');
    // Longer than a gateway takes to count its spool again.
    await sleep(1000);
    for (const name of stack.named('gateway'))
      await until(
        `the spool of ${name} to empty`,
        async () => (await stack.metric(name, 'halocline_spool_bytes')) === 0,
      );
  }

  async close() {
    this.#isSending = false;
    await Promise.all(this.senders);
    for (const tap of Object.values(this.taps)) tap.close();
  }

  async #post(readings, replica) {
    const url = `${this.stack.url(`control-${replica}`, 8080)}/api/v1/${this.path}/observations`;
    const items = readings.map((item) => ({ ...item, platform: 'winch' }));
    const { status } = await call('POST', url, this.stack.secrets.HALOCLINE_ADMIN_TOKEN, { items }, 3);
    if (status === 200) for (const { id } of items) this.acknowledged.add(id);
    return status;
  }

  /** As through a load balancer, to each replica in turn. A batch is sent again until it is acknowledged. */
  async #keepSending(send) {
    for (let turn = 0, batch = this.readings(4); this.#isSending; turn++, await sleep(200))
      if ((await send(batch, 1 + (turn % 2)).catch(() => 0)) === 200) batch = this.readings(4);
  }
}
