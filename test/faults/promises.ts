// What every faulty voyage must keep to.
import { expect } from 'vitest';

export const readingsOf = (events) =>
  events.flatMap(({ body }) => (body.$case === 'readings' ? body.readings.items : []));

/** Every reading that got through is stored once. Its noise makes each value its own. */
export function expectEachOnce({ sea, shore, agentLog }, stored) {
  const keyOf = ({ platform, values }) => `${platform}/${values.bathymetry ?? values.salinity}`;
  const counts = new Map();
  for (const item of stored)
    counts.set(
      `${keyOf(item)}@${item.platform === 'boat' ? `${item.lat},${item.lon}` : item.time}`,
      keyOf(item),
    );
  expect(counts.size).toBe(stored.length);
  const keys = new Set(counts.values());
  // What the gateway held in memory at a crash had not got through.
  const heldSince = (crash) =>
    (shore.fullSpells.find(({ from, until }) => from <= crash && crash <= until + 1)?.from ?? crash) - 5;
  const wasSafe = ({ time }) =>
    !shore.gateway.crashes.some((crash) => time <= crash && time > heldSince(crash));
  const lost = sea.delivered.filter(
    (reading) => wasSafe(reading) && !keys.has(`${reading.platform}/${reading.key}`),
  );
  expect(lost).toEqual([]);
  expect(stored.filter(({ platform }) => platform === 'auv-2').map(keyOf)).toEqual(
    readingsOf(agentLog).map(keyOf),
  );
}

/** No plan starts after it has expired, and none is restarted, except by a copy that the network itself made. */
export function expectNoPlanLateOrTwice({ sea, shore, agentLog }) {
  const deadlines = new Map(
    [...agentLog, ...shore.journal].flatMap(({ body }) =>
      body.stage?.expiresAt ? [[body.stage.command, body.stage.expiresAt]] : [],
    ),
  );
  const plans = sea.taken.filter(({ id }) => id);
  expect(plans.filter(({ id, time }) => !(time <= deadlines.get(id)))).toEqual([]);
  expect(
    plans.filter(
      ({ id, time, wasRunning }, k) =>
        wasRunning && time > plans.slice(0, k).findLast((plan) => plan.id === id).time + 3,
    ),
  ).toEqual([]);
}
