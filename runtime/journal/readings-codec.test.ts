import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Event, Observation, Readings } from '#proto/events';
import { decodeEvent, encodeEvent } from './decode-event.js';
import { decodeReadings, encodeReadings } from './readings-codec.js';

const text = fc.oneof(
  fc.constantFrom('', 'salinity', 'salinitz', 'auv-1', 'ø'.repeat(9000)),
  fc.string({ unit: 'grapheme', maxLength: 150, size: 'max' }),
);
const number = fc.oneof(fc.constant(0), fc.double({ noNaN: true }));
const absent = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const finding = fc.record({
  quantity: fc.constantFrom('salinity', 'oxygen'),
  test: fc.constantFrom('spike', 'wild'),
  flag: fc.integer({ min: 1, max: 4 }),
  at: absent(fc.record({ lat: number, lon: number, depth: number })),
});
const reading = fc.record({
  ...{ id: text, platform: text, time: number, lat: number, lon: number, depth: number },
  values: fc.dictionary(text, number, { maxKeys: 4 }),
  quality: absent(fc.record({ findings: fc.array(finding, { maxLength: 2 }) })),
  stamp: absent(number),
});
const readings = fc.record({
  items: fc.array(reading),
  replaces: fc.array(text, { maxLength: 1 }),
  source: text,
});

it('writes and reads as the generated code does', () => {
  fc.assert(
    fc.property(readings, (given) => {
      const event = Event.create({ id: 'a', lease: 3, body: { $case: 'readings', readings: given } });
      const bytes = Event.encode(event).finish();
      expect(Buffer.compare(encodeEvent(event), bytes)).toBe(0);
      expect(decodeEvent(bytes)).toEqual(Event.decode(bytes));
    }),
    { seed: 1, numRuns: 150 },
  );
});

it('reads fields that are out of order or unknown, and refuses a message that is cut short', () => {
  const parts = [{ depth: 2, values: { a: 0 } }, { id: 'x' }, { stamp: 5 }].map((part) =>
    Observation.encode(Observation.create(part)).finish(),
  );
  const item = Buffer.concat([...parts, Buffer.from([0x78, 1])]);
  const bytes = Buffer.concat([Buffer.from([10, item.length]), item]);
  expect(decodeReadings(bytes).items).toMatchObject([{ id: 'x', depth: 2, values: { a: 0 }, stamp: 5 }]);
  const whole = encodeReadings(Readings.create({ items: [{ id: 'x', time: 1 }] }));
  expect(() => decodeReadings(whole.subarray(0, -1))).toThrow('too soon');
});
