import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { performance } from 'node:perf_hooks';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '#lib/core/numerics/random';

const agent = new Agent({ keepAlive: true });
/** Milliseconds. A report has one position and three readings. */
export const REPORT_EVERY = 500;
const PLAN_TAKES = 10_000;

/** A reading of a smooth sea, from a vehicle that circles in it at 1.5 m/s. */
export function readingAt(random, phase, milliseconds) {
  const angle = phase + milliseconds / 200_000;
  const [lat, lon] = [63.454 + 0.0027 * Math.sin(angle), 10.31 + 0.006 * Math.cos(angle)];
  const salinity = 28 + 2 * Math.sin(angle) + 0.2 * (random.uniform() - 0.5);
  return { time: new Date(milliseconds).toISOString(), lat, lon, depth: 0.5, values: { salinity } };
}

/** Reports over the HTTP link, to each gateway in turn, and keeps what is not acknowledged for its next report. Resolves to the readings sent. */
export async function sail({ urls, token, seed, end }, tally) {
  const random = seededRandom('load', seed);
  const [phase, start] = [
    2 * Math.PI * random.uniform(),
    Date.now() + Math.round(REPORT_EVERY * random.uniform()),
  ];
  const body = { positions: [], observations: [], commands: [] };
  let [made, plan] = [0, undefined];
  for (let turn = seed; start + made * REPORT_EVERY < end || body.positions.length > 0; turn++) {
    await sleep(Math.max(body.positions.length > 0 ? 100 : 0, start + made * REPORT_EVERY - Date.now()));
    // By the clock and not by the answers, so that a slow shore gets no less to do.
    for (let time; (time = start + made * REPORT_EVERY) <= Math.min(Date.now(), end - 1); made++) {
      const readings = [2, 1, 0].map((k) => ({
        id: `${made}.${k}`,
        ...readingAt(random, phase, time - 166 * k),
      }));
      body.observations.push(...readings);
      body.positions.push({ ...readings[2], id: undefined, values: undefined });
    }
    const sentAt = performance.now();
    const isDone = plan && sentAt > plan.at + PLAN_TAKES;
    if (isDone) plan.doneAt ??= sentAt;
    body.commands = plan ? [{ id: plan.id, stage: isDone ? 'done' : 'executing' }] : [];
    const answer = await post(urls[turn % urls.length], token, body).catch(() => undefined);
    if (!answer?.commands) {
      if (Date.now() > end + 120_000) throw new Error(`A vehicle's reports are refused: ${answer?.detail}`);
      tally.refusals++;
      continue;
    }
    tally.took('acknowledgement', performance.now() - sentAt);
    tally.positions += body.positions.splice(0).length;
    tally.readings += body.observations.splice(0).length;
    for (const { id } of answer.commands) {
      if (plan?.doneAt) tally.took('readingToCommand', performance.now() - plan.doneAt);
      plan = { id, at: performance.now() };
    }
  }
  return 3 * made;
}

async function post(url, token, body) {
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
  return json(
    (await once(request(url, { method: 'POST', headers, agent }).end(JSON.stringify(body)), 'response'))[0],
  );
}
