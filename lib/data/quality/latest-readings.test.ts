import { expect, it } from 'vitest';
import { seededRandom } from '#lib/core/numerics/random';
import { LatestReadings } from './latest-readings.js';

const readings = (items, replaces = []) => ({ body: { $case: 'readings', readings: { items, replaces } } });

it('answers as a list of every reading would, or not at all, whatever is late, revised or replaced', () => {
  const { uniform } = seededRandom('latest');
  const latest = new LatestReadings();
  const counts = { answered: 0, passed: 0 };
  let all = [];
  for (let k = 0; k < 1500; k++) {
    const reading = { id: String(k), platform: 'auv', time: k - (uniform() < 0.2 ? 150 * uniform() : 0) };
    const recent = () => all.at(-1 - Math.floor(Math.min(all.length, 100) * uniform()));
    const replaces = k % 100 === 99 ? Array.from({ length: 40 }, () => recent().id) : [];
    latest.apply(readings([reading], replaces));
    all = [...all.filter(({ id }) => !replaces.includes(id)), reading].sort((a, b) => a.time - b.time);
    const revised = { ...recent(), quality: { findings: [k] } };
    latest.apply({ body: { $case: 'revisions', revisions: { changes: [{ reading: revised }] } } });
    all = all.map((each) => (each.id === revised.id ? revised : each));

    const [time, reach] = [k + 1 - 60 * uniform(), 240 * uniform()];
    const before = all.filter((each) => each.time < time && each.time >= time - reach).slice(-64);
    const found = latest.around('auv', time, reach, 64);
    counts[found ? 'answered' : 'passed']++;
    if (found) expect(found).toEqual([...before, ...all.filter((each) => each.time >= time)]);
  }
  expect(Math.min(counts.answered, counts.passed)).toBeGreaterThan(200);
});

it('keeps room for vehicles, and does not take a platform that found none for a new one', () => {
  const latest = new LatestReadings();
  latest.reserve(['auv'], 0);
  expect(latest.around('cast-599', 1, 10, 64)).toEqual([]);
  latest.apply(readings(Array.from({ length: 600 }, (_, k) => ({ platform: `cast-${k}`, time: 0 }))));
  latest.apply(readings([{ platform: 'auv', time: 0 }]));
  expect(latest.around('cast-599', 1, 10, 64)).toBeUndefined();
  expect(latest.of('auv', 60)).toHaveLength(1);
});
