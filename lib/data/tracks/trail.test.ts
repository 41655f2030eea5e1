import { expect, it } from 'vitest';
import { Trail, TRAIL_TIP } from './trail.js';

it('stays within its capacity over a day, with every hour still drawn and the latest points whole', () => {
  const trail = new Trail(750);
  for (let time = 0; time < 86_400; time++) {
    trail.add([{ time }]);
    if (trail.points.length > 750) expect.fail(`It has ${trail.points.length} points.`);
  }
  const times = trail.points.map(({ time }) => time);
  for (let hour = 0; hour < 24; hour++)
    expect(times.filter((time) => Math.floor(time / 3600) === hour).length).toBeGreaterThan(10);
  expect(times.slice(-TRAIL_TIP)).toEqual(
    Array.from({ length: TRAIL_TIP }, (_, k) => 86_400 - TRAIL_TIP + k),
  );
});

it('puts late points in their place, and keeps a repeat once', () => {
  const trail = new Trail(300);
  for (const batch of [[1, 5], [3, 5], [2]]) trail.add(batch.map((time) => ({ time })));
  expect(trail.points.map(({ time }) => time)).toEqual([1, 2, 3, 5]);
});
