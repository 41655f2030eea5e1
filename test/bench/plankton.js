// How often the 90% intervals hold the truth, and the gain and offset that are found. Run after a build:
// node test/bench/plankton.js [REPLICATES] [cv|likelihood|variogram|none]
import console from 'node:console';
import process from 'node:process';
import { coverage, mean, PLANTED, replicate } from '../support/plankton.js';

const [count = 30, fitting = 'likelihood'] = process.argv.slice(2);
const replicates = Array.from({ length: Number(count) }, (_, k) => replicate(1000 + k, fitting));
const row = (layer) =>
  Object.fromEntries(
    ['upper', 'lower', 'biomass'].map((statistic) => [
      statistic,
      Number(
        (
          100 * coverage(replicates, (trial) => trial.layer === layer && trial.statistic === statistic)
        ).toFixed(1),
      ),
    ]),
  );
console.table(Object.fromEntries(['fluorometer', 'camera', 'echo'].map((layer) => [layer, row(layer)])));
for (const part of ['gain', 'offset']) {
  const errors = replicates.map(({ line }) => line[part] - PLANTED[part]);
  const stated = replicates.map(({ line }) => line[`${part}Error`]);
  console.log(
    `${part}: planted ${PLANTED[part]}, found ${(PLANTED[part] + mean(errors)).toFixed(3)} on average,`,
    `RMS error ${Math.sqrt(mean(errors.map((error) => error ** 2))).toFixed(3)}, stated ${mean(stated).toFixed(3)}`,
  );
}
