import { expect, it } from 'vitest';
import { watchGoal } from './goal-watch.js';

const sound = { passes: 100, explored: 0.9, isOverconfident: false };

it('believes a goal once it has held through a quarter more readings', () => {
  const first = watchGoal(undefined, sound);
  const second = watchGoal(first, { ...sound, passes: 124 });
  expect([first.reached, second.reached]).toEqual([false, false]);
  expect(watchGoal(second, { ...sound, passes: 125 })).toEqual({ underSince: 100, reached: true });
});

it.each([
  [{ passes: 40 }, /too few/],
  [{ explored: 0.3 }, /Too little of the area/],
  [{ isOverconfident: true }, /too sure/],
])('does not believe it on %j, however long it has held', (grounds, doubt) => {
  const state = watchGoal({ underSince: 1, reached: false }, { ...sound, ...grounds });
  expect(state).toMatchObject({ reached: false, doubt: expect.stringMatching(doubt) });
});
