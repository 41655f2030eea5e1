import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '#lib/core/numerics/random';
import { createModel } from '#lib/field/create-model';
import { localField } from '#lib/planning/local-field';
import { missionFor } from '#lib/planning/mission';
import { createStrategy } from '#lib/planning/strategies/registry';
import { loadPlugins } from '#runtime/plugins/load-plugins';
import { ROOT } from './needs.js';
import { afterFile, scratch } from './processes.js';

export const EXAMPLES = ['front-seeker.mjs', 'straddle.py'].map((name) =>
  join(ROOT, 'examples/plugins', name),
);

afterFile(() => loadPlugins([]));

export function flags(files) {
  return files.flatMap((file) => ['--plugin', file]);
}

/** In a folder from which no halocline package can be found. */
export function writePlugin(name, code, folder = scratch()) {
  const imports = name.endsWith('.py')
    ? 'from halocline import *'
    : "import { defineCovariance, defineCriterion, defineKernel, defineStrategy } from 'halocline/plugin';";
  writeFileSync(join(folder, name), `${imports} ${name.endsWith('.py') ? '\n' : ''}${code}\n`);
  return join(folder, name);
}

/** The campaign's first vehicle at its start, with a model that has one reading. */
export function atStart({ chart, fields: [field], vehicles: [vehicle] }, changes = {}) {
  const model = createModel(field, chart.lattice);
  const position = { ...vehicle.start, depth: 0 };
  model.assimilate([{ ...position, depth: 0.5, time: 0, platform: 'auv-1', value: 25 }]);
  const mission = missionFor(chart, vehicle, localField(model, field), []);
  const situation = {
    ...{ position, travelled: 0, progress: 0, tour: [], pending: [], otherTours: [], traffic: [] },
    ...{ chart: mission.chart, random: seededRandom('start'), elapsed: () => 0, ...changes },
  };
  return { model, mission, situation, strategy: createStrategy(vehicle.strategy, mission) };
}

/** A zombie has ended, though in a container nothing may collect it. */
export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !(existsSync('/proc/self') && readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z '));
  } catch {
    return false;
  }
}
