import { buffer } from 'node:stream/consumers';
import colormap from 'colormap';
import { expect, it, onTestFinished } from 'vitest';
import { VehicleState } from '#lib/fleet/vehicle-state';
import { ReportReader } from '#lib/links/iridium/report-reader';
import { DigestBuffer } from '#lib/links/onboard/digest-buffer';
import { encodePayload } from '#lib/protocols/iridium/sbd-payload';
import { coloursFor, SHADES } from '#lib/results/figures/colours';
import { netcdfFile } from '#services/control/archive/exports/netcdf-file';
import { fjord, open, ORIGIN } from '#test/campaigns';
import { observationsIn } from '#test/data-files';
import { writeTrajectories } from './formats/export/netcdf-trajectories.js';
import { quantityOf } from './formats/headings.js';
import { QualityControl } from './quality/quality-control.js';
import { flagsOf } from './quality/usable-values.js';
import { QUANTITIES, quantitiesWith } from './quantities.js';

const NITRATE = {
  name: 'nitrate',
  headings: ['no3', 'moleconcentrationofnitrateinseawater'],
  unit: 'µmol/l',
  endings: /[um]mol\/l/,
  cf: ['mole_concentration_of_nitrate_in_sea_water', 'mmol m-3'],
  limits: { grossRange: { suspect: [0, 50], fail: [-1, 500] } },
  colours: { map: 'oxygen' },
  digest: 200,
};
const CAST = [
  'time,lat,lon,depth,NO3_mmol/l',
  ...[0.012, 0.08, 0.9].map(
    (value, k) => `2026-05-27T08:0${k}:00Z,${ORIGIN.lat},${ORIGIN.lon},${k},${value}`,
  ),
].join('\n');

it('one more row is read, flagged, exported, coloured and sent by satellite', async () => {
  const unknown = { values: (await observationsIn(CAST))[0].values, colours: coloursFor('nitrate') };
  expect(unknown).toEqual({ values: { NO3_mmol_l: 0.012 }, colours: coloursFor('anything') });
  QUANTITIES.push(NITRATE);
  onTestFinished(() => void QUANTITIES.pop());

  const readings = await observationsIn(CAST);
  expect(readings.map(({ values }) => values)).toEqual([{ nitrate: 12 }, { nitrate: 80 }, { nitrate: 900 }]);
  const { fields } = await open(fjord({ fields: { nitrate: { ...fjord().fields.salinity } } }));
  expect(fields[0].unit).toBe('µmol/l');

  const { flagged } = new QualityControl({}, ORIGIN).judge(readings);
  expect(flagged.map((reading) => flagsOf(reading).nitrate)).toEqual([1, 3, 4]);

  const provenance = { campaign: 'fjord', attributes: {}, created: 0, query: '' };
  const exported = await buffer(
    netcdfFile((file) => writeTrajectories(file, new Map([['nitrate', undefined]]), [flagged], provenance)),
  );
  for (const attribute of NITRATE.cf) expect(exported.includes(attribute)).toBe(true);
  expect(await observationsIn(exported)).toEqual(readings);

  expect(coloursFor('nitrate')).toEqual(colormap({ colormap: 'oxygen', nshades: SHADES, format: 'rgba' }));

  const onboard = new DigestBuffer(['nitrate']);
  for (const reading of readings) onboard.add(reading);
  const [body] = onboard.digests();
  const ashore = [];
  const reporter = {
    fix() {},
    delayed: () => (stamp) => stamp,
    event: (_id, _time, { readings: { items } }) => ashore.push(...items),
  };
  new ReportReader(new VehicleState('auv-1', 'auto'), reporter, 30, ORIGIN).read(
    encodePayload({ kind: 'digest', source: 30, destination: 0xffff, body }),
    readings[2].time,
  );
  // Ten bits over the range of 888.
  expect(ashore.map(({ values }) => values)).toEqual(
    readings.map(({ values }) => ({ nitrate: expect.closeTo(values.nitrate, 0) })),
  );
});

it('keeps the digest codes that vehicles hold', () => {
  const codes = quantitiesWith('digest').map(({ name, digest }) => [digest, name]);
  expect(Object.fromEntries(codes)).toMatchObject({
    0: 'salinity',
    1: 'temperature',
    2: 'chlorophyll',
    3: 'turbidity',
  });
  expect(new Map(codes).size).toBe(codes.length);
});

it('gives each heading to its own row', () => {
  for (const { name, headings } of quantitiesWith('headings'))
    for (const heading of [name, ...headings])
      expect([heading, quantityOf(heading)]).toEqual([heading, name]);
});
