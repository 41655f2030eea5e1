// Times one fit of `auto` on the bins of a real mission, beside the NumPy reference. It needs ../shared: `node test/bench/refit.js`.
import { execFileSync } from 'node:child_process';
import console from 'node:console';
import { readFileSync } from 'node:fs';
import process from 'node:process';
import { runToEnd } from '#lib/core/numerics/job';
import { fitTuning } from '#lib/field/auto/fit-tuning';
import { taskOfRecord } from '#lib/field/auto/learner';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from '../../dist/cli/load-campaign.js';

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
