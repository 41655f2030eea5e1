import { Arena, withScratch } from '#lib/core/numerics/arena';
import { thresholdOf } from '../aim.js';
import type { Posterior, Spot } from '../belief.js';
import type { MAP_CRITERIA } from '../criteria.js';
import { type Field, noiseVarianceAt } from '../field.js';
import { ColumnCache } from './column-cache.js';
import { eibvGain, ivrGain, type MapGain } from './map-gain.js';
import { PathStack } from './path-stack.js';

/** Room for a search to deepen its paths without the stack being laid again. */
const SPARE_STEPS = 16;

/** One step of a walk over the tree of designs: imagine a reading, or score the design that ends here. */
type Visit = { depth: number; spot: Spot } | { depth: number; design: number };

/** Scores whole paths by what they teach about the whole map. */
export class PathScorer {
  private readonly arena = Arena.lasting();
  private readonly nodes: number;
  private readonly cache: ColumnCache;
  private stack: PathStack;
  private readonly gains: Partial<Record<(typeof MAP_CRITERIA)[number], MapGain>> = {};

  constructor(
    private readonly field: Field,
    private readonly posterior: Posterior,
  ) {
    this.nodes = posterior.map().mean.length;
    this.cache = new ColumnCache(posterior, this.nodes, this.arena);
    this.stack = new PathStack(this.nodes, 0);
  }

  score(
    name: (typeof MAP_CRITERIA)[number],
    designs: readonly Spot[][],
    pending: readonly Spot[],
  ): Float64Array {
    const { field, arena } = this;
    const map = this.posterior.map();
    const gain = (this.gains[name] ??=
      name === 'ivr'
        ? ivrGain(field.weights, arena)
        : eibvGain(map, thresholdOf(field, map), arena, field.weights));
    const deepest = pending.length + designs.reduce((most, { length }) => Math.max(most, length), 0);
    if (deepest > this.stack.capacity) {
      const stack = new PathStack(this.nodes, deepest + SPARE_STEPS);
      this.stack.release();
      this.stack = stack;
    }
    const gains = new Float64Array(designs.length);
    let batch: Visit[] = [];
    const spots = new Map<Spot['key'], Spot>();
    for (const visit of walk(this.stack.spots, pending, designs)) {
      if ('spot' in visit) {
        if (spots.size === this.cache.capacity && !spots.has(visit.spot.key)) {
          this.run(batch, [...spots.values()], gain, gains);
          batch = [];
          spots.clear();
        }
        spots.set(visit.spot.key, visit.spot);
      }
      batch.push(visit);
    }
    this.run(batch, [...spots.values()], gain, gains);
    return gains;
  }

  release(): void {
    this.stack.release();
    this.arena.release();
  }

  private run(visits: readonly Visit[], spots: readonly Spot[], gain: MapGain, gains: Float64Array): void {
    const { posterior, cache, stack, field } = this;
    cache.load(spots);
    const isOffMap = ({ node }: Spot): boolean => node === undefined;
    const strays = spots.some(isOffMap) ? [...spots, ...stack.spots].filter(isOffMap) : [];
    const rows = new Map(strays.map(({ key }, row) => [key, row]));
    const rowOf = ({ key }: Spot): number => rows.get(key) ?? NaN;
    const [{ mean }, strayMean] = [posterior.map(), posterior.mean(strays)];
    withScratch((scratch) => {
      const among = scratch.blank(strays.length, strays.length);
      if (strays.length > 0) posterior.among(strays, among);
      const offMap = (a: Spot, b: Spot): number => among.get(rowOf(a), rowOf(b));
      for (const visit of visits) {
        if ('design' in visit) gains[visit.design] = gain(stack.removedBy(visit.depth));
        else {
          const { spot, depth } = visit;
          const level = spot.node === undefined ? strayMean[rowOf(spot)] : mean[spot.node];
          stack.put(depth, spot, cache.column(spot), noiseVarianceAt(field, spot, level), offMap);
        }
      }
    });
  }
}

/** Takes the designs in sorted order, so that a shared prefix is visited once. `held` is on the stack already. */
function* walk(
  held: readonly Spot[],
  pending: readonly Spot[],
  designs: readonly Spot[][],
): Generator<Visit> {
  const kept = sharedLength(held, pending);
  for (let depth = kept; depth < pending.length; depth++) yield { depth, spot: pending[depth] };
  let previous = kept === pending.length ? held.slice(kept) : [];
  for (const design of [...designs.keys()].sort((a, b) => compare(designs[a], designs[b]))) {
    const spots = designs[design];
    for (let k = sharedLength(previous, spots); k < spots.length; k++)
      yield { depth: pending.length + k, spot: spots[k] };
    yield { depth: pending.length + spots.length, design };
    previous = spots;
  }
}

function sharedLength(a: readonly Spot[], b: readonly Spot[]): number {
  let k = 0;
  while (k < a.length && k < b.length && a[k].key === b[k].key) k++;
  return k;
}

function compare(a: readonly Spot[], b: readonly Spot[]): number {
  const k = sharedLength(a, b);
  if (k === a.length || k === b.length) return a.length - b.length;
  const [p, q] = [a[k], b[k]];
  return p.east - q.east || p.north - q.north || p.depth - q.depth;
}
