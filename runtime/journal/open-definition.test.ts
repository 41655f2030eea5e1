import { expect, it } from 'vitest';
import { outlineOfCampaign } from '#lib/campaign/outline';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import { whyPilotWaits } from '#lib/fleet/steering/waiting';
import { Event } from '#proto/events';
import { at, fjord, open } from '#test/campaigns';
import { LinkedShore } from '#test/linked-shore';
import { pack, unpack } from './open-definition.js';

const stored = (document, files = {}) => ({
  name: 'fjord',
  document,
  files: new Map(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])),
  simulated: false,
  definitionSeq: 1,
});
const soundings = Array.from({ length: 225 }, (_, k) => {
  const [east, north] = [50 * (k % 15) - 50, 50 * Math.floor(k / 15) - 50];
  return `${at(east, north).lat},${at(east, north).lon},${east < 400 ? 20 : -20}`;
});
const files = { 'bed.csv': ['lat,lon,z', ...soundings].join('\n') };
const document = fjord({ area: { seabed: { file: 'bed.csv' } }, vehicle: { link: { type: 'http' } } });

function shoreOf(campaign) {
  const shore = new LinkedShore(campaign);
  const fixes = [{ time: shore.now, heldAt: shore.now, ...at(100, 100), depth: 0 }];
  shore.admit(Event.create({ vehicle: 'auv-1', body: { $case: 'track', track: { fixes } } }));
  return shore;
}

it('a stored campaign whose seabed is now refused opens, says so, and lets vehicles be halted but not moved', async () => {
  await expect(open(document, files)).rejects.toThrow(/sign is in doubt/);
  const whole = await unpack(stored(document, files));
  for (const campaign of [whole, await unpack(pack(whole), outlineOfCampaign(whole))]) {
    expect([campaign.document, [...campaign.files.keys()]]).toEqual([document, ['bed.csv']]);
    expect(campaignWarnings(campaign)).toContainEqual(
      expect.stringMatching(/no longer accepted.*sign is in doubt/),
    );
    expect(campaign.fields[0].threshold).toBe(28);
    const shore = shoreOf(campaign);
    expect(whyPilotWaits(shore.fleet, shore.member, shore.now)).toMatch(/no longer accepted/);
    const goto = shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(150, 100), depth: 0 }] });
    expect([goto.stage, shore.order({ id: 'b', type: 'stop' }).stage]).toEqual(['rejected', 'queued']);
  }
});

it('without a prior that is now refused, an operator may still steer', async () => {
  const packed = stored(fjord({ field: { prior: { file: 'prior.csv' } } }), { 'prior.csv': 'lat,lon\n' });
  const shore = shoreOf(await unpack(packed));
  expect(shore.campaign.setAside.map(({ path }) => path)).toEqual([['fields', 'salinity', 'prior']]);
  expect(shore.order({ id: 'a', type: 'goto', waypoints: [{ ...at(150, 100), depth: 0 }] }).stage).toBe(
    'queued',
  );
});

it('gives the first refusal where nothing can be set aside', async () => {
  await expect(unpack(stored(fjord({ area: { boundary: [at(0, 0), at(1, 1), at(2, 2)] } })))).rejects.toThrow(
    /encloses no area/,
  );
});
