import { expect, it } from 'vitest';
import { parseDocument } from '#lib/core/schema/problems';
import { observationsSchema } from './observation-schema.js';
import { isoTime } from './views.js';

it('takes and refuses by its shortcut just what the schema does', () => {
  const schema = observationsSchema(2);
  const good = {
    id: 'a',
    platform: 'b',
    time: '2024-02-29T01:02:03.456+02:00',
    lat: 63,
    lon: 10,
    values: { t: 1 },
  };
  const numbers = [0, -90.1, 90, -100, -101, -181, 360, 361, 11_000, 11_001, 1.7e9, 1e300];
  const texts = ['', 'ø', 'a\0', '\ud800', 'x'.repeat(200), 'x'.repeat(201), '1'];
  const times = [
    '2023-02-29T00:00:00Z',
    '2024-01-01T00:00:00',
    '1799-01-01T00:00:00Z',
    '1850-01-01T00:00:00Z',
  ];
  const crowd = (count) => Object.fromEntries(Array.from({ length: count }, (_, k) => [`v${k}`, k]));
  const records = [
    [],
    {},
    { '-': 1 },
    { t: '1' },
    { t: null },
    { t: 2e15 },
    crowd(32),
    crowd(33),
    { findings: [] },
  ];
  const items = [...Object.keys(good), 'depth', 'stamp', 'quality', 'flags', 'deep'].flatMap((key) =>
    [undefined, null, ...numbers, ...texts, ...times, ...records].map((value) => ({ ...good, [key]: value })),
  );
  const bodies = [
    ...items.map((item) => ({ items: [good, item] })),
    { items: [good, good, good] },
    { items: [], x: 1 },
    [],
    null,
  ];
  for (const body of JSON.parse(JSON.stringify(bodies))) {
    const { success, data } = schema.safeParse(body);
    if (success) expect(parseDocument(schema, body)).toEqual(data);
    else expect(() => parseDocument(schema, body)).toThrow();
  }
});

it('writes times as Date does', () => {
  for (const seconds of [0, 59.9996, -0.001, -5e9 + 0.25, 1.7e9, 1.7e9 + 0.007, 3e11])
    expect(isoTime(seconds)).toBe(new Date(Math.round(1000 * seconds)).toISOString());
  expect(() => isoTime(NaN)).toThrow();
});
