import type { Lattice } from '#lib/core/geo/lattice';
import { distance } from '#lib/core/geo/point';
import { evenSample } from '#lib/core/numerics/even-sample';
import type { FieldModel } from './field-model.js';
import type { Grounds } from './goal-watch.js';
import type { Site } from './kriging/site.js';
import { verdictOn } from './skill.js';

/** A node is explored if a reading lies within this share of the square root of the area. */
const NEAR = 0.2;
const SAMPLES = 400;

export function groundsOf(model: FieldModel): Grounds {
  return { ...model.extent(), isOverconfident: verdictOn(model.check()) === 'overconfident' };
}

/** The share explored is by the map's weights. */
export function extentOf(
  sites: readonly Site[],
  { nodes, columns, shape }: Lattice,
  weights: Float64Array | undefined,
): Omit<Grounds, 'isOverconfident'> {
  const near = shape.spacing * Math.max(1, NEAR * Math.sqrt(columns.length));
  const counted = [...nodes.keys()].filter((node) => (weights?.[node] ?? 1) > 0);
  const sums = { all: 0, explored: 0 };
  for (const node of evenSample(counted, SAMPLES)) {
    const weight = weights?.[node] ?? 1;
    sums.all += weight;
    if (sites.some((site) => distance(site, nodes[node]) <= near)) sums.explored += weight;
  }
  return { passes: sites.reduce((sum, { weight }) => sum + weight, 0), explored: sums.explored / sums.all };
}
