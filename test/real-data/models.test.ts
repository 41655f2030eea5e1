import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { createModel } from '#lib/field/create-model';
import { skillOf } from '#lib/field/skill';
import { normalCdf } from '#lib/core/numerics/normal-cdf';
import { distance, moved, pointBetween } from '#lib/core/geo/point';
import { box, fjord } from '#test/campaigns';
import { describeWith } from '#test/describe-with';
import { reading } from '#test/fields';
import { shared } from '#test/needs';
import { finished, halocline, scratch, writeCampaign } from '#test/processes';
import { loadCampaign } from '../../cli/load-campaign.js';

const FJORD = { lat: 59.0295, lon: 5.67 };
const CENTRE = { east: 440, north: 360 };
const OCEAN = { file: shared('data/ocean-models/norfjords_24h.nc'), outside: 'nearest' };
const inFjord = (field, area) =>
  writeCampaign(
    fjord({
      vehicles: [],
      field: { prior: OCEAN, ...field },
      area: { boundary: box(0, 0, 880, 720, FJORD), keepOut: [], spacing: 80, ...area },
    }),
  );

async function modelOf(file) {
  const {
    fields: [field],
    chart: { lattice },
  } = await loadCampaign(file);
  return { field, nodes: lattice.nodes, model: createModel(field, lattice) };
}

describeWith('shared', 'models of real water', () => {
  it("advects a reading through a day of a fjord's currents", async () => {
    const advection = { currents: OCEAN, damping: 0, processNoise: 0.1, start: '2015-09-01T01:00:00Z' };
    const { field, nodes, model } = await modelOf(
      inFjord({ model: 'advection', advection }, { depths: [1] }),
    );
    expect(field.model.currents.times).toHaveLength(24);
    expect(field.model.currents.times[0]).toBe(field.startTime);
    const [prior, unread] = [model.priorMap().mean, model.map(field.startTime + 1800).mean];
    const day = model.map(field.startTime + 23 * 3600);
    expect(Math.min(...day.mean)).toBeGreaterThan(Math.min(...prior) - 1e-6);
    expect(Math.max(...day.mean)).toBeLessThan(Math.max(...prior) + 1e-6);
    expect(day.variance.every((variance) => variance > 0 && variance < 10)).toBe(true);

    const { isLand, steps } = field.model.currents;
    const wet = [...nodes.keys()].filter((node) => !isLand(nodes[node]));
    const [source] = wet.toSorted((a, b) => distance(nodes[a], CENTRE) - distance(nodes[b], CENTRE));
    model.assimilate([reading(nodes[source], prior[source] + 3, field.startTime)]);
    const anomaly = model.map(field.startTime + 1800).mean.map((mean, node) => mean - unread[node]);
    const [peak] = wet.toSorted((a, b) => anomaly[b] - anomaly[a]);
    expect(peak).not.toBe(source);
    let drifter = nodes[source];
    for (let time = 0; time < 1800; time += 10) {
      const [early, late] = [0, 1].map((hour) => steps[hour]({ ...drifter, depth: 1 }));
      drifter = moved(drifter, pointBetween(early, late, time / 3600), 10);
    }
    expect(distance(nodes[peak], drifter)).toBeLessThan(120);
  });

  it("runs Berild's published parameters on 50 × 45 × 6 cells", async () => {
    const document = parse(readFileSync(shared('campaigns/nidelva-gmrf.yaml'), 'utf8'));
    const { salinity } = document.fields;
    salinity.prior.file = shared('data/nidelva/prior-50x45x6/prior.derived.csv');
    salinity.spde = JSON.parse(
      readFileSync(shared('data/nidelva/sinmod-45x45x7/spde-parameters.derived.json')),
    );
    const { nodes, model } = await modelOf(writeCampaign({ ...document, study: undefined }));
    const { mean, variance } = model.map();
    expect(nodes).toHaveLength(13_500);
    expect(variance.every((value) => value > 0 && Number.isFinite(value))).toBe(true);
    expect(Math.max(...variance) / Math.min(...variance)).toBeGreaterThan(4);
    // A solve and the selected inversion reach a node's variance by different routes.
    expect(model.joint([nodes[1000]], []).covariance[0] / variance[1000]).toBeCloseTo(1, 6);
    model.assimilate([reading(nodes[1000], mean[1000] + 1)]);
    expect(model.map().mean[1000] - mean[1000]).toBeCloseTo(variance[1000] / (variance[1000] + 0.12 ** 2), 6);
    expect(model.score('eibv', [[nodes[1200]]], [])[0]).toBeGreaterThan(0);
  });

  it("fits spline weights to an ocean model's hours", async () => {
    const out = join(scratch(), 'fitted.yaml');
    const campaign = inFjord({ model: 'gmrf' }, { depths: [1, 3, 5] });
    const { code, stdout } = await finished(
      halocline(['fit', campaign, '--ocean-model', OCEAN.file, '--iterations', '10', '--write', out]),
    );
    const [before, after] = /per value +(\S+) +(\S+)/.exec(stdout).slice(1).map(Number);
    expect([code, after > before]).toEqual([0, true]);
    const { field, model } = await modelOf(out);
    expect(field.model.spde.vx).toHaveLength(27);
    expect(model.map().variance.every((variance) => variance > 0 && variance < 1)).toBe(true);
  });

  it('predicts withheld 5-minute blocks of the Nidelva mission, after fitting', async () => {
    const folder = scratch();
    const [heading, ...lines] = readFileSync(shared('data/nidelva/2021-05-27/AUVData.csv'), 'utf8')
      .trim()
      .split('\n');
    const rows = lines.map((line) => line.split(',').map(Number));
    const run = (...args) =>
      finished(halocline([...args, '--field', 'salinity', '--observations', 'seen.csv'], { cwd: folder }));
    const misses = [];
    for (let fold = 0; fold < 5; fold++) {
      const isWithheld = ([time]) => Math.floor((time - rows[0][0]) / 300) % 5 === fold;
      const withheld = rows.filter((row) => isWithheld(row) && row[6] >= 0.25 && row[6] <= 6);
      writeFileSync(
        join(folder, 'seen.csv'),
        [heading, ...rows.filter((row) => !isWithheld(row))].join('\n'),
      );
      writeFileSync(join(folder, 'withheld.csv'), [heading, ...withheld].join('\n'));
      await run('fit', shared('campaigns/nidelva-survey.yaml'), '--write', 'fitted.yaml');
      const { noise } = parse(readFileSync(join(folder, 'fitted.yaml'), 'utf8')).fields.salinity;
      const { stdout } = await run('predict', 'fitted.yaml', '--at', 'withheld.csv');
      for (const [k, line] of stdout.trim().split('\n').slice(1).entries()) {
        const [mean, sd] = line.split(',').slice(4).map(Number);
        misses.push({ error: withheld[k][7] - mean, variance: sd ** 2 + noise ** 2 });
      }
    }
    const { count, rmse, coverage } = skillOf(misses);
    expect(count).toBeGreaterThan(7000);
    expect(rmse).toBeLessThanOrEqual(1.25);
    expect(coverage).toBeGreaterThanOrEqual(0.85);
    expect(coverage).toBeLessThanOrEqual(0.97);
  }, 900_000);

  it('predicts those blocks with no parameters, and is as sure as it should be at each depth', async () => {
    const folder = scratch();
    const [heading, ...lines] = readFileSync(shared('data/nidelva/2021-05-27/AUVData.csv'), 'utf8')
      .trim()
      .split('\n');
    const rows = lines
      .map((line) => line.split(',').map(Number))
      .filter((row) => row[6] > 0.25 && row[6] < 6);
    const misses = [];
    for (let fold = 0; fold < 5; fold++) {
      const isWithheld = ([time]) => Math.floor((time - rows[0][0]) / 300) % 5 === fold;
      const withheld = rows.filter(isWithheld);
      writeFileSync(
        join(folder, 'seen.csv'),
        [heading, ...rows.filter((row) => !isWithheld(row))].join('\n'),
      );
      writeFileSync(join(folder, 'withheld.csv'), [heading, ...withheld].join('\n'));
      const flags = ['--observations', 'seen.csv', '--at', 'withheld.csv', '--with-noise'];
      const { stdout } = await finished(
        halocline(['predict', shared('campaigns/nidelva-unknown.yaml'), ...flags], { cwd: folder }),
      );
      for (const [k, line] of stdout.trim().split('\n').slice(1).entries()) {
        const [depth, mean, sd] = line.split(',').slice(3).map(Number);
        misses.push({
          band: Math.min(2, Math.floor(depth)),
          error: withheld[k][7] - mean,
          variance: sd ** 2,
        });
      }
    }
    const crps = ({ error, variance }) => {
      const z = error / Math.sqrt(variance);
      const density = Math.sqrt(2 / Math.PI) * Math.exp((-z * z) / 2);
      return Math.sqrt(variance) * (z * (2 * normalCdf(z) - 1) + density - Math.PI ** -0.5);
    };
    const scores = {
      rmse: skillOf(misses).rmse,
      crps: misses.reduce((sum, miss) => sum + crps(miss), 0) / misses.length,
      coverage: [0, 1, 2].map((band) => skillOf(misses.filter((miss) => miss.band === band)).coverage),
    };
    if (process.env.SCORES) console.log(scores);
    expect(misses).toHaveLength(rows.length);
    expect(scores.rmse).toBeLessThanOrEqual(1.1);
    expect(scores.crps).toBeLessThanOrEqual(0.42);
    for (const coverage of scores.coverage) expect(Math.abs(coverage - 0.88)).toBeLessThanOrEqual(0.08);
  }, 900_000);
});
