import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { resolveSeries } from '#lib/campaign/resolve-series';
import { named } from '#lib/data/formats/netcdf/dataset';
import { openClassic } from '#lib/data/formats/netcdf/classic';
import { openHdf5 } from '#lib/data/formats/netcdf/hdf5';
import { unpack } from '#lib/data/formats/netcdf/unpack';
import { scatteredSamples } from '#lib/data/formats/scattered';
import { Tally } from '#lib/data/formats/summary';
import { flagsOf, usableValues } from '#lib/data/quality/usable-values';
import { box, fjord, open } from '#test/campaigns';
import { openBytes, variablesOf, zip } from '#test/data-files';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';
import { finished, halocline, writeCampaign } from '#test/processes';
import { fileSource } from '../../cli/file-source.js';
import { loadCampaign } from '../../cli/load-campaign.js';
import { loadObservations } from '../../cli/load-observations.js';
import { openInput } from '../../cli/open-input.js';

const data = (path) => shared(`data/${path}`);
const json = (path) => JSON.parse(readFileSync(data(path), 'utf8'));
const near = (found, wanted, label, scale = wanted) =>
  wanted === null
    ? expect(found, label).toBeNaN()
    : expect(Math.abs(found - wanted), label).toBeLessThanOrEqual(2e-6 * Math.abs(scale) + 1e-12);

describeWith('shared', 'ocean models', () => {
  it('give the values of the netCDF4 library', async () => {
    for (const [name, { format, variables }] of Object.entries(json('ocean-models/expected.json'))) {
      const dataset = await (format.startsWith('NETCDF3') ? openClassic : openHdf5)(
        fileSource(data(`ocean-models/${name}`)),
      );
      for (const [key, wanted] of Object.entries(variables)) {
        const [variable, label] = [named(dataset, key), `${name} ${key}`];
        expect([variable.dimensions, variable.shape], label).toEqual([wanted.dimensions, wanted.shape]);
        const values = unpack(variable);
        if (label === 'Nordic_subset.nc Cs_r') {
          // The library holds the packed integers against a valid range of -1 to 0, and so masks them all.
          const { scale_factor: factor, add_offset: offset } = wanted.attributes;
          for (const { index, raw } of wanted.samples)
            near(values[index[0]], raw * factor + offset, label, 1);
          continue;
        }
        const found = new Tally().addAll(values).summary({});
        const scale = Math.max(Math.abs(wanted.min), Math.abs(wanted.max));
        expect(found.missing, label).toBe(wanted.missingCount);
        for (const statistic of ['min', 'max', 'mean'])
          near(found[statistic], wanted[statistic], `${label} ${statistic}`, scale);
        for (const { index, value } of wanted.samples ?? [])
          near(values[index.reduce((flat, at, k) => flat * variable.shape[k] + at, 0)], value, label, scale);
      }
    }
  });

  it('have no land that reads as 24.3', async () => {
    const file = await openInput(data('ocean-models/Nordic_subset.nc'));
    const values = file.grid
      .samples('salinity', {})
      .steps.flat()
      .flatMap((profile) => profile.values);
    expect(values).toHaveLength(variablesOf(file).salinity.count);
    const raw = named(await openHdf5(fileSource(data('ocean-models/Nordic_subset.nc'))), 'salt');
    expect(values.length).toBe(unpack(raw).filter((value) => Math.abs(value - 24.326677) > 1e-5).length);
    expect(values.filter((value) => Math.abs(value - 24.326677) < 1e-5)).toEqual([]);
  });

  it("have currents that turn to the model's own eastward and northward ones", async () => {
    const bytes = readFileSync(data('ocean-models/norkyst800_zdepths.nc'));
    const file = await openBytes(bytes);
    const stated = file.grid.currents({});
    for (const name of ['u', 'v', 'angle']) file.grid.samples(name, {});
    // With the stated components renamed, those along the grid are used: by the angle, and then by the positions.
    const hidden = Buffer.from(file.excerpt()).toString('latin1').replace(/ward/g, 'wxrd');
    for (const text of [hidden, hidden.replaceAll('angle', 'other')]) {
      const turned = (await openBytes(Buffer.from(text, 'latin1'))).grid.currents({});
      for (const key of ['east', 'north']) {
        const [a, b] = [stated, turned].map((currents) =>
          currents[key].steps.flat().flatMap(({ values }) => values),
        );
        // The file's u and v lie half a cell from its centres, so they cannot agree exactly.
        const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
        expect(rms(a.map((value, k) => value - b[k]))).toBeLessThan(0.2 * rms(a));
      }
    }
  });

  it('serve as a prior, hour by hour', async () => {
    const prior = { file: data('ocean-models/norfjords_24h.nc'), outside: 'nearest' };
    const campaign = await loadCampaign(
      writeCampaign(
        fjord({
          origin: { lat: 59.031, lon: (await openInput(prior.file).then(variablesOf)).lon.mean },
          field: { prior },
        }),
      ),
    );
    const series = resolveSeries(prior, 'salinity', [], campaign, campaign.files);
    expect(series.times.map((time) => (time - series.times[0]) / 3600)).toEqual([...Array(24).keys()]);
    for (const node of campaign.chart.lattice.nodes)
      expect(series.mean(node)).toSatisfy((value) => value > 31.8 && value < 34.9);
  });
});

describeWith('shared', 'casts and logs', () => {
  it('give the rows of expected.json, and the salinity of GSW', async () => {
    for (const [name, wanted] of Object.entries(json('ctd/expected.json'))) {
      const { records } = await openInput(data(`ctd/${name}`));
      const rows = [...records.rows()].map(({ values }) => values);
      const column = (quantity) => records.columns.findIndex((other) => other.name === quantity);
      expect(records.columns.slice(0, wanted.columns.length).map(({ source }) => source)).toEqual(
        wanted.columns,
      );
      expect(rows).toHaveLength(wanted.rowCount);
      expect(rows.flatMap((row) => row.slice(0, wanted.columns.length)).filter(Number.isNaN)).toHaveLength(
        wanted.badFlagCells,
      );
      const units = { t068C: 1 / 1.00024, 'c0S/m': 10, 'c0uS/cm': 0.001 };
      for (const [row, values] of Object.entries(wanted.rows))
        values.forEach((value, k) =>
          near(rows[row][k], value && value * (units[wanted.columns[k]] ?? 1), `${name} ${row} ${k}`),
        );
      if (wanted.latitude)
        expect([rows[0][column('lat')], rows[0][column('lon')]]).toEqual(
          [wanted.latitude, wanted.longitude].map((at) => expect.closeTo(at, 3)),
        );
      const gsw = wanted.practicalSalinityFromGsw;
      if (gsw)
        expect(rows[gsw.row][column('salinity')]).toBeCloseTo(
          gsw.value,
          column('salinity') < wanted.columns.length ? 3 : 5,
        );
    }
  });

  it('keep a dead sensor and a fill value from the models', async () => {
    const campaign = await open(fjord({ area: { boundary: box(0, 0, 600, 600) } }));
    const readings = await loadObservations(campaign, [data('ctd/missing_whitespace.cnv')]);
    expect(readings.filter(({ values }) => values.salinity === 1999).length).toBeGreaterThan(1800);
    expect(readings.map(usableValues).filter(({ salinity }) => salinity > 2)).toEqual([]);
    expect(readings.map(usableValues).filter(({ temperature }) => temperature)).toHaveLength(2072);

    const { steps } = scatteredSamples(
      await openInput(data('nidelva/sinmod-45x45x7/data_mu_truth.csv')),
      'salinity',
    );
    const values = steps[0].flatMap((profile) => profile.values);
    expect([values.length, Math.min(...values) > 3]).toEqual([14_174 - 175, true]);
  });

  it('lose nothing of the Nidelva front to quality control', async () => {
    const readings = await loadObservations(await open(fjord()), [data('nidelva/2021-05-27/AUVData.csv')]);
    const worst = readings.map((reading) => Math.max(...Object.values(flagsOf(reading))));
    console.info(`${worst.filter((flag) => flag === 3).length} of ${readings.length} readings are suspect.`);
    expect([readings.length, worst.includes(4)]).toEqual([11_812, false]);
    expect(worst.filter((flag) => flag === 3).length).toBeLessThan(118);
  });

  it('count the messages of every IMC capture', async () => {
    const captures = readdirSync(data('imc')).filter((name) => /\.bin(\.gz)?$/.test(name));
    for (const name of [...captures, 'log-survey/Data.lsf.gz']) {
      const { counts, sensor_stats: sensors } = json(
        `imc/${name.replace(/(\.bin)?(\.gz)?$/, '')}.expected.json`,
      );
      const { messages, variables } = JSON.parse(
        (await finished(halocline(['inspect', data(`imc/${name}`), '--json']))).stdout,
      );
      expect(messages, name).toEqual(counts);
      const ctd = sensors?.find(({ type }) => type === 'Salinity');
      if (!ctd) continue;
      const { n, max } = sensors.find(
        ({ type, src_ent: entity }) => type === 'Temperature' && entity === ctd.src_ent,
      );
      expect(variables.find((variable) => variable.name === 'temperature')).toMatchObject({ count: n, max });
    }
  });

  it('keep the good part of a truncated log', async () => {
    const [log, xml] = ['Data.lsf.gz', 'IMC.xml.gz'].map((name) =>
      readFileSync(data(`imc/log-survey/${name}`)),
    );
    const file = await openBytes(zip({ 'Data.lsf.gz': log.subarray(0, log.length / 2), 'IMC.xml.gz': xml }));
    expect(file.summary().messages.Salinity).toSatisfy((count) => count > 200 && count < 340);
    expect([...file.warnings].join()).toMatch(/truncated/);
  });
});

describeWith('shared', 'lakes', () => {
  it('give Slivsø its six islands and its depths, from either raster', async () => {
    const { area, simulation } = parse(
      readFileSync(shared('campaigns/lake-slivso.yaml'), 'utf8').replaceAll('../data', shared('data')),
    );
    const fields = { bathymetry: { prior: 1, covariance: { sd: 1, range: {} }, noise: 0.1 } };
    const fromTiff = { file: data('lakes/slivso_elevation.tif'), scale: -1, offset: 0.338 };
    const [ascii, tiff] = await Promise.all(
      [
        { area, simulation },
        {
          area: { ...area, boundary: { file: data('lakes/slivso_mask.tif') } },
          simulation: { truth: { bathymetry: fromTiff } },
        },
      ].map((parts) => loadCampaign(writeCampaign({ name: 'lake', fields, ...parts }))),
    );
    expect(ascii.chart.water.keepOuts).toHaveLength(6);
    expect(tiff.chart.waypoints).toHaveLength(ascii.chart.waypoints.length);
    for (const point of ascii.chart.waypoints) {
      const [a, b] = [ascii, tiff].map(({ truths }) => truths.get('bathymetry')({ ...point, depth: 0 }));
      expect(Math.abs(a - b)).toBeLessThan(0.1);
    }
  });
});
