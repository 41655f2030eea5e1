import { expect, it } from 'vitest';
import { CampaignRecord } from '#lib/fleet/campaign-record';
import { FleetRecord } from '#lib/fleet/fleet-record';
import { Freezer } from './freezer.js';
import { packRecords, unpackRecords } from './records.js';

class Tally {
  byName = new Map();
  latest = undefined;
  add(item) {
    this.byName.set(item.name, (this.latest = item));
  }
}
const freezer = new Freezer([new Tally()]);

it('keeps every field, one that is added later too, with its methods and what it shares', () => {
  const tally = Object.assign(new Tally(), { added: [-Infinity, new Set([1])] });
  tally.add({ name: 'a' });
  const thawed = freezer.thaw(freezer.freeze({ tally })).tally;
  expect(thawed).toStrictEqual(tally);
  expect(thawed.latest).toBe(thawed.byName.get('a'));
  expect(new Freezer([tally]).shape).not.toBe(freezer.shape);
});

it('refuses what is not data', () => {
  expect(() => freezer.freeze({ list: [new URL('http://localhost')] })).toThrow('cannot hold a URL');
  expect(() => freezer.freeze({ callback() {} })).toThrow();
});

it('a snapshot that is missing or damaged is passed over', async () => {
  const records = { fleet: new FleetRecord(), rest: new CampaignRecord() };
  const bytes = await packRecords(records);
  expect(await unpackRecords(bytes)).toStrictEqual(records);
  for (const damaged of [undefined, bytes.subarray(0, 40), bytes.map((byte, k) => byte ^ Number(k === 60))])
    expect(await unpackRecords(damaged)).toBeUndefined();
});
