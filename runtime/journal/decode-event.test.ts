import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { Announcement, EncodedAnnouncement } from '#proto/journal';
import { decodeEvent } from './decode-event.js';

const items = [{ id: 'a', platform: 'p', time: 1.5, values: { salinity: 27 }, quality: {} }];
const events = [
  { $case: 'readings', readings: { items, replaces: ['b'], source: 'digest' } },
  { $case: 'readings', readings: {} },
  { $case: 'log', log: { text: 'Calm.' } },
  undefined,
].map((body, k) => Event.fromPartial({ id: `e${k}`, seq: k + 1, vehicle: 'p', lease: 7, body }));

it("gives an announcement's events as the generated code does", () => {
  const bytes = Announcement.encode({ campaign: 'c', head: 4, events, settled: ['e0'] }).finish();
  const encoded = EncodedAnnouncement.decode(bytes);
  expect({ ...encoded, events: encoded.events.map(decodeEvent) }).toEqual(Announcement.decode(bytes));
});

it('takes fields in any order', () => {
  const [first, second] = [events[0], Event.create({ actor: 'late' })].map((event) =>
    Event.encode(event).finish(),
  );
  expect(decodeEvent(Uint8Array.from([...first, ...second]))).toEqual({ ...events[0], actor: 'late' });
});
