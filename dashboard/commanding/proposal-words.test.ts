import { expect, it } from 'vitest';
import { at } from '#test/campaigns';
import { whatItDoes, whyItDoes } from './proposal-words';

const to = (east, north, depth) => ({ ...at(east, north), depth });
const vehicle = { name: 'auv-1', position: to(0, 0, 0), ahead: [] };
const candidates = [
  { waypoints: [to(0, 100, 2)], score: 12 },
  { waypoints: [to(-100, 0, 0)], score: 10 },
];
const command = {
  waypoints: [to(0, 300, 2), to(300, 300, 0)],
  speed: 1.995,
  history: [{ reason: 'It goes home.' }],
};

it('says where a proposal leads, when it surfaces, and by how much it beats the next best', () => {
  const decision = { candidates, tours: [], duration: null };
  expect(whatItDoes(vehicle, { ...command, decision })).toBe(
    'auv-1 would go 424 m north-east, down to 2 m. It surfaces after 5 min 00 s, and uses 600 m of its budget.',
  );
  expect(whyItDoes(vehicle, { ...command, decision })).toBe(
    'Its first step has an expected gain of 12. That teaches 20% more than the next best, candidate 2 (100 m west, at the surface).',
  );
  expect(whyItDoes(vehicle, { ...command, decision: { ...decision, tours: [{ score: 0.42 }] } })).toMatch(
    /clear 42% of the doubt/,
  );
  expect(whyItDoes(vehicle, { ...command, decision: { ...decision, candidates: [] } })).toBe('It goes home.');
});
