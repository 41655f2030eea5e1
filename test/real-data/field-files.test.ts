import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { resolveCurrents } from '#lib/campaign/resolve-series';
import { readObservations } from '#lib/data/formats/observations';
import { Tally } from '#lib/data/formats/summary';
import { usableValues } from '#lib/data/quality/usable-values';
import { fjord, open } from '#test/campaigns';
import { openBytes, variablesOf } from '#test/data-files';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';

const bytesOf = (name) => readFileSync(shared(`data/field-files/${name}`));
const RAW = { columns: { pressure: 'PRES', temperature: 'TEMP', salinity: 'PSAL' } };
/** The independent reading's names for what the files call otherwise. */
const NAMES = { u: ['water_u'], elevation: ['bathy', 'z'] };

function expectLike(found, wanted, label) {
  if (wanted.count !== undefined) expect(found?.count ?? 0, label).toBe(wanted.count);
  for (const key of ['min', 'max', 'mean'].filter((statistic) => statistic in wanted))
    expect(Math.abs(found[key] - wanted[key]), `${label} ${key}`).toBeLessThan(
      1e-5 + 1e-12 * Math.abs(wanted[key]) + (label.endsWith('time') ? 0.01 : 0),
    );
}

const around = ({ lat, lon }, reach) =>
  [
    [-1, -1],
    [-1, 1],
    [1, 1],
    [1, -1],
  ].map(([north, east]) => ({ lat: lat + reach * north, lon: lon + reach * east }));
const campaignAt = (place, reach, name, { area, field }) =>
  open(
    {
      name: 'real',
      area: { boundary: around(place, reach), ...area },
      fields: { salinity: { ...fjord().fields.salinity, ...field } },
    },
    { file: bytesOf(name) },
  );

describeWith('shared', 'files of instruments, gliders, floats and models', () => {
  const expected = JSON.parse(bytesOf('expected.json'));
  const names = Object.keys(expected).filter((name) => !name.startsWith('_'));
  const isAdjusted = (name) => 'salinity_adjusted' in expected[name];

  it.each(names)('%s agrees with an independent reading', async (name) => {
    const variables = variablesOf(await openBytes(bytesOf(name), isAdjusted(name) ? RAW : {}));
    const wanted = Object.entries(expected[name]).filter(([key]) => !/_|note/.test(key));
    expect(wanted.length).toBeGreaterThan(0);
    for (const [key, statistics] of wanted)
      expectLike(
        [key, ...(NAMES[key] ?? [])].map((alias) => variables[alias]).find(Boolean),
        statistics,
        `${name} ${key}`,
      );
  });

  it.each(names.filter(isAdjusted))(
    '%s gives its adjusted values, and fails those that it flags',
    async (name) => {
      const readings = [...readObservations(await openBytes(bytesOf(name)))];
      for (const quantity of ['temperature', 'salinity']) {
        const tally = new Tally().addAll(readings.map((reading) => usableValues(reading)[quantity] ?? NaN));
        // A reading whose pressure is bad fails too, whatever its own flag.
        const misplaced = readings.filter(
          (reading) => quantity in reading.values && !('pressure' in usableValues(reading)),
        );
        if (name.startsWith('argo')) tally.addAll(misplaced.map(({ values }) => values[quantity]));
        expectLike(tally.summary({}), expected[name][`${quantity}_adjusted`], `${name} ${quantity}`);
      }
    },
  );

  it('nmea_gps.log gives its one fix, and no date of ours', async () => {
    const file = await openBytes(bytesOf('nmea_gps.log'));
    expect([...file.records.rows()].map(({ values }) => values)).toEqual([
      [expect.closeTo(-19 - 29.045 / 60, 9), expect.closeTo(24 + 10.506 / 60, 9)],
    ]);
    expect([...file.warnings].join()).toMatch(/no RMC or ZDA sentence with a date/);
  });

  it('FVCOM is a prior on its sigma layers, and has currents on its cells', async () => {
    const { time, salinity, ...place } = expected['fvcom_tri_grid.nc'].prior_at;
    const campaign = await campaignAt(place, 0.001, 'fvcom_tri_grid.nc', {
      area: { depths: [1, 10] },
      field: { prior: { file: 'file', time, outside: 'nearest' } },
    });
    const point = campaign.frame.toPoint(place);
    for (const [depth, value] of Object.entries(salinity))
      expect(campaign.fields[0].prior({ ...point, depth: Number(depth) })).toBeCloseTo(value, 2);
    const { east } = resolveCurrents({ file: 'file', outside: 'nearest' }, [], campaign, campaign.files);
    expect(east.steps.map((step) => step({ ...point, depth: 1 }))).toSatisfy(
      (speeds) => speeds.length === 10 && speeds.every((speed) => Math.abs(speed) < 2),
    );
  });

  it("SELFE's levels are below its moving surface", async () => {
    const { steps } = (await openBytes(bytesOf('creofs_selfe.nc'))).grid.samples('temperature', {});
    expect(steps[0].flatMap(({ values }) => values)).toHaveLength(
      expected['creofs_selfe.nc'].temperature.count,
    );
    expect(steps[0].every(({ depths: [top, next] }) => top === 0 && next >= 0 && next < 2)).toBe(true);
  });

  it('Bornholm is never water', async () => {
    const { land_at: land } = expected['bornholm_bathymetry.nc'];
    const over = (place, seabed) =>
      campaignAt(place, 0.004, 'bornholm_bathymetry.nc', { area: { seabed: { file: 'file', ...seabed } } });
    await expect(over(land, {})).rejects.toThrow(/bathy runs from -100 to 159, so its sign is in doubt/);
    await expect(over(land, { vertical: 'height' })).rejects.toThrow(/no water deeper than 2 m/);
    const { chart } = await over({ lat: 55.3, lon: 15.15 }, { vertical: 'height' });
    expect(chart.seabed.depthAt({ east: 100, north: 100 })).toBeGreaterThan(50);
  });
});
