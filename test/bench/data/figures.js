import console from 'node:console';
import { median } from '../release.js';

/** Runs a measurement several times, and gives the median of each of its figures. */
export async function medians(runs, measure) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await measure(run));
  return Object.fromEntries(
    Object.keys(results[0]).map((key) => [key, median(results.map((each) => each[key]))]),
  );
}

export const shown = (value) => Number(value.toPrecision(3));

export function compare(what, unit, ours, rival, theirs) {
  console.log(
    `${what}: ${shown(ours)} ${unit}, which is ${shown(ours / theirs)} times ${rival} (${shown(theirs)} ${unit})`,
  );
}
