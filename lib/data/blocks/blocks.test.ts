import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Block } from './block.js';
import { byTime } from './by-time.js';
import { IdKeys } from './id-keys.js';

it('reads a block laid out by hand as its format says', () => {
  const kinds = [{ variables: ['a', 'b'], quality: { findings: [] } }, { variables: ['b'] }];
  const header = Buffer.from(JSON.stringify({ count: 2, values: 3, hasStamps: true, kinds }));
  const content = Buffer.concat([
    Buffer.from([header.length, 0, 0, 0]),
    header,
    Buffer.alloc((8 - ((4 + header.length) % 8)) % 8),
    Buffer.from(Float64Array.of(7, 9, 100, 101, 63, 64, 10, 11, 1, 2, NaN, 5, 0.1, 0.2, 0.3).buffer),
    Buffer.from([0, 0, 1, 0]),
  ]);
  const platform = 'auv';
  const readings = [
    {
      ordinal: 7,
      id: 'x',
      platform,
      time: 100,
      lat: 63,
      lon: 10,
      depth: 1,
      values: { a: 0.1, b: 0.2 },
      quality: { findings: [] },
    },
    { ordinal: 9, id: 'ø', platform, time: 101, lat: 64, lon: 11, depth: 2, values: { b: 0.3 }, stamp: 5 },
  ];
  expect(new Block(platform, { content, ids: '["x","ø"]' }).readings()).toEqual(readings);
  expect(Buffer.from(Block.of(platform, readings).packed.content)).toEqual(content);
});

it('keeps the keys that are stored', () => {
  expect(new IdKeys('fjord').toFind(['file/1577836812.000/a-b', 'auv/1234', 'blå'])).toMatchInlineSnapshot(`
    [
      3049115946019400,
      1606122779399426,
      259864363901613,
      3049116046192320,
      1606122761555037,
    ]
  `);
});

it('puts any blocks in order of time, however little may wait', async () => {
  const times = fc.array(fc.integer({ min: 0, max: 40 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.array(times), fc.integer({ min: 2, max: 30 }), async (blocks, most) => {
      let ordinal = 0;
      const heads = blocks.map((own) => ({
        ...{ first: Math.min(...own), last: Math.max(...own) },
        readings: own.map((time) => ({ time, ordinal: ++ordinal })),
      }));
      async function* read(wanted) {
        for (const [k, { readings }] of wanted.entries()) yield { readings, next: wanted[k + 1] };
      }
      const found = [];
      for await (const page of byTime(heads, read, most)) found.push(...page);
      expect(found).toEqual(heads.flatMap(({ readings }) => readings).sort((a, b) => a.time - b.time));
    }),
    { seed: 1, numRuns: 200 },
  );
});
