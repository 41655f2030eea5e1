import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { JournalModels } from './journal-models.js';

const [START, HOUR] = [1.8e9, 3600];
const campaign = await open(
  fjord({ field: { covariance: { sd: 1.5, range: { lateral: 300, depth: 4, time: HOUR } } } }),
);

/** Each entry is a reading's time, its arrival and its vehicle. None is flagged, as in an older journal. */
function modelOf(entries, simulated = false) {
  const models = new JournalModels(campaign);
  const definition = { document: JSON.stringify(campaign.document), simulated };
  models.apply(Event.create({ seq: 1, body: { $case: 'definition', definition } }));
  entries.forEach(([time, receivedAt, vehicle], k) => {
    const items = [
      { id: `${k}`, platform: 'a', time, ...at(50 + 50 * k, 100), depth: 0.5, values: { salinity: 25 } },
    ];
    models.apply(
      Event.create({ seq: k + 2, vehicle, receivedAt, body: { $case: 'readings', readings: { items } } }),
    );
  });
  const model = models.fused('salinity');
  const seen = { now: model.now, mean: [...model.map().mean] };
  models.release();
  return seen;
}

const sound = [0, 60, 120].map((seconds) => [START + seconds, START + seconds, 'auv-1']);

it('a posted reading from the future leaves the map as it was', () => {
  expect(modelOf([...sound, [START + 9 * HOUR, START + 180, '']])).toEqual(modelOf(sound));
});

it("a vehicle's counts as of its arrival", () => {
  const withLast = (time) => modelOf([...sound, [time, START + 180, 'auv-1']]);
  expect(withLast(START + 9 * HOUR)).toEqual(withLast(START + 180));
});

it.each([
  [4, false],
  [500, true],
])('a clock %i times as fast as ours takes the map with it (rehearsal: %s)', (pace, simulated) => {
  const entries = Array.from({ length: 8 }, (_, k) => [START + pace * 150 * k, START + 150 * k, 'auv-1']);
  expect(modelOf(entries, simulated).now).toBe(START + pace * 150 * 7);
});
