import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Checkpoints } from './checkpoints.js';

/** Checkpoint k, and after it observation k. */
function filled(count) {
  const checkpoints = new Checkpoints();
  for (let seq = 0; seq < count; seq++) {
    checkpoints.add({ seq, fields: [] });
    checkpoints.note([{ id: `o${seq}` }]);
  }
  return checkpoints;
}

it('goes back to before a recent observation, and at most four times as far as it must', () => {
  fc.assert(
    fc.property(fc.integer({ min: 16, max: 200 }), fc.integer({ min: 1, max: 16 }), (count, age) => {
      const checkpoints = filled(count);
      checkpoints.takeBack(`o${count - age}`);
      expect(checkpoints.latest.seq).toBeLessThanOrEqual(count - age);
      expect(checkpoints.latest.seq).toBeGreaterThanOrEqual(count - 4 * age);
    }),
  );
});

it('has none from before an old observation', () => {
  const checkpoints = filled(100);
  checkpoints.takeBack('o60');
  expect(checkpoints.latest).toBeUndefined();
});
