// Times one fit of `auto` on the bins of a real mission, beside the NumPy reference. It needs ../shared: `node test/bench/refit.js`.
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { readFileSync } from 'node:fs';
import process from 'node:process';
import { runToEnd } from '#lib/core/numerics/job';
import { fitTuning } from '#lib/field/auto/fit-tuning';
import { afterFit, taskOfRecord } from '#lib/field/auto/learner';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { FieldModels } from '#services/model/field-models';
import { loadCampaign } from '../../dist/cli/load-campaign.js';
import { openField } from './open-field.js';

const REFERENCE = `
import json, sys, time
sys.path.insert(0, '../shared/reference')
import numpy as np
from auto_covariance import Auto
bins = np.array(json.load(sys.stdin))
start = time.process_time()
Auto(bins[:, :4], bins[:, 4], bins[:, 5], bins[:, 6], area=bins[:, :4])
print(time.process_time() - start)`;

const { frame, chart, fields } = await loadCampaign('../shared/campaigns/nidelva-unknown.yaml');
const [field] = fields;
const mission = readFileSync('../shared/data/nidelva/2021-05-27/AUVData.csv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split(',').map(Number))
  .map(([time, lat, lon, , , , depth, value]) => ({
    ...frame.toPosition({ lat, lon, depth }),
    time,
    value,
    platform: 'auv',
  }));
accelerate();

for (const share of [0.6, 1]) {
  const task = taskOfRecord(field, field.auto, chart.lattice, mission.slice(0, share * mission.length));
  const start = process.cpuUsage();
  runToEnd(fitTuning(task));
  const { user, system } = process.cpuUsage(start);
  const ours = (user + system) / 1e6;
  const rows = task.bins.map(({ east, north, depth, time, residual, count, spread }) => [
    ...[east, north, depth, time - mission[0].time],
    ...[residual + field.prior(), count, spread],
  ]);
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const theirs = Number(
    execFileSync('python3', ['-B', '-c', REFERENCE], { input: JSON.stringify(rows), env }),
  );
  console.log(
    `${rows.length} bins: ${ours.toFixed(2)} CPU-seconds, against NumPy's ${theirs.toFixed(2)}, or ${(ours / theirs).toFixed(2)} of it.`,
  );
}

// A day of 20 vehicles, each with a reading every five seconds: a refit, and then the first map with its parameters.
const area = { cells: [25, 25, 5], spacing: 80 };
const { field: plume, lattice } = await openField(area, { prior: 'estimate' });
const models = new FieldModels(plume, lattice, undefined);
const wander = (time, period) => 0.5 + 0.5 * Math.sin(time / period);
for (let time = 5; time <= 86_400; time += 5) {
  models.assimilate(
    Array.from({ length: 20 }, (_, k) => {
      const [east, north] = [900 + 31 * k, 1400 - 23 * k].map(
        (period) => 1920 * wander(time + 500 * k, period),
      );
      const depth = 0.5 + 4 * wander(time, 40 + k);
      const value =
        28 + depth / 2 + 2 * Math.tanh((east - 900 - 300 * Math.sin(time / 7000 + north / 500)) / 200);
      return { east, north, depth, time, platform: `auv-${k}`, value };
    }),
  );
  if (time !== 7200 && time !== 86_400) continue;
  const start = process.cpuUsage();
  const { task } = models.dueFit(undefined);
  const tuned = runToEnd(fitTuning(task));
  const fitted = process.cpuUsage(start).user;
  models.retune(afterFit(models.field, tuned));
  models.fused.map();
  const [fit, change] = [fitted, process.cpuUsage(start).user - fitted].map((micros) =>
    (micros / 1e6).toFixed(2),
  );
  console.log(
    `After ${time / 3600} h: ${task.bins.length} bins fitted in ${fit} CPU-seconds, and taken up in ${change}.`,
  );
}
