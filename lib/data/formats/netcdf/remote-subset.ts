import { geodesicDistance } from '#lib/core/geo/local-frame';
import { InputError } from '#lib/core/input-error';
import type { Bounds } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { type Attributes, type Dataset, indicesIn, product, type Range, type Variable } from './dataset.js';
import { renumbered } from './excerpt.js';
import { gridSamples } from './grid-samples.js';
import { patchOf } from './horizontal.js';
import { findVariable } from './naming.js';
import { placed } from './netcdf.js';
import type { Described } from './opendap.js';
import { timeDimension, timesAlong } from './slab.js';
import { writeClassic } from './write-classic.js';

export interface Remote {
  attributes: Attributes;
  variables: Described[];
  fetch(variable: Described, ranges: readonly Range[]): Promise<Float64Array>;
}

export interface Wanted {
  variable: string;
  bounds: Bounds;
  /** Unix seconds. */
  from: number;
  to: number;
  /** Told of each request, of those for one variable. */
  onProgress(variable: string, done: number, total: number): void;
}

/** The parts of each dimension that are kept. Two, across the seam of a global grid. */
type Cuts = Map<string, Range[]>;

/**
 * A NetCDF file of one variable over an area and a period, with all that is needed to place it. The readers of local
 * files decide what that is: they are run on the remote dataset, and whatever they read is fetched.
 */
export async function remoteSubset(
  remote: Remote,
  wanted: Wanted,
  context: ReadContext,
): Promise<{ bytes: Uint8Array; variable: string; times: number[] }> {
  const { bounds } = wanted;
  const cuts: Cuts = new Map();
  const whole = new Fetched(remote, new Map(), wanted);
  const file = await placed(whole.dataset, context);
  const variable = findVariable(file, context, wanted.variable);
  const time = timeDimension(file, variable.dimensions);
  const all = time === undefined ? [] : await whole.run(() => timesAlong(file, time));
  const steps = stepsWithin(context.name, all, wanted);
  if (time !== undefined && all.length > 0) cuts.set(time, [steps]);
  const {
    dimensions: [y, x],
    rows,
    columns,
  } = await whole.run(() => patchOf(file, variable, bounds));
  cuts.set(y, [rows]).set(x, columns);

  const part = new Fetched(remote, cuts, wanted, time);
  const cut = await placed(part.dataset, context);
  const samples = await part.run(() =>
    gridSamples(cut, findVariable(cut, context, variable.name), { bounds }),
  );
  if (!samples.steps.flat().some(({ values }) => values.length > 0))
    throw new InputError(
      `${context.name} has no values of ${variable.name} in or near the area. It may be land in this model.`,
    );
  const { south, north, west, east } = bounds;
  const [middle, size] = [{ lat: (south + north) / 2, lon: (west + east) / 2 }, samples.cellSize ?? 0];
  const nearest = samples.places.reduce(
    (least, place) => Math.min(least, geodesicDistance(place, middle)),
    Infinity,
  );
  if (nearest > 2 * size + geodesicDistance(middle, { lat: north, lon: east }))
    throw new InputError(
      `${context.name} does not cover the area: its nearest cell is ${(nearest / 1000).toFixed(0)} km away.`,
    );
  return {
    bytes: writeClassic(part.kept()),
    variable: variable.name,
    times: all.slice(steps[0], steps[0] + steps[1]),
  };
}

/** The steps within the period, or else the nearest, if the period falls between two. */
function stepsWithin(name: string, times: readonly number[], { from, to }: Wanted): Range {
  const inside = [...times.keys()].filter((step) => times[step] >= from && times[step] <= to);
  if (inside.length > 0 || times.length === 0)
    return [inside.at(0) ?? 0, inside.length > 0 ? inside[inside.length - 1] - inside[0] + 1 : 0];
  const gaps = times.map((time) => Math.max(from - time, time - to));
  const step = gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0);
  const [first, last] = [times[0], times[times.length - 1]];
  if (gaps[step] <= Math.abs(last - first) / (times.length - 1 || 1) / 2 || (from > first && to < last))
    return [step, 1];
  const [start, end, asked] = [first, last, from].map((time) =>
    Math.abs(time) < 1e12 ? new Date(1000 * time).toISOString() : 'an unknown time',
  );
  throw new InputError(
    `${name} runs from ${start} to ${end}, and has nothing for the period from ${asked}. Choose another with --from and --hours.`,
  );
}

class NotFetched extends Error {
  constructor(readonly variable: Described) {
    super(`${variable.name} has not been fetched.`);
  }
}

/** A remote dataset, cut along some dimensions. Reading is synchronous, so it stops at a variable that is not here yet. */
class Fetched {
  readonly dataset: Dataset;
  private readonly values = new Map<string, Float64Array>();

  constructor(
    private readonly remote: Remote,
    private readonly cuts: Cuts,
    private readonly wanted: Wanted,
    private readonly time?: string,
  ) {
    const variables = remote.variables.map((described): Variable => {
      const shape = this.partsOf(described).map((parts) => parts.reduce((sum, [, count]) => sum + count, 0));
      const read = (ranges: readonly Range[]): Float64Array => {
        const all = this.values.get(described.name);
        if (!all) throw new NotFetched(described);
        return ranges.every(([, count], k) => count === shape[k])
          ? all.slice()
          : Float64Array.from(flatIndices(ranges, shape), (at) => all[at]);
      };
      return { ...described, shape, read };
    });
    const whole = { format: 'netcdf-3' as const, attributes: remote.attributes, variables };
    const starts = new Map([...cuts].map(([dimension, [[start]]]) => [dimension, start]));
    this.dataset = { ...whole, variables: variables.map((variable) => renumbered(whole, variable, starts)) };
  }

  /** Runs `read` until it has all that it asks for. */
  async run<Result>(read: () => Result): Promise<Result> {
    for (;;) {
      try {
        return read();
      } catch (error) {
        if (!(error instanceof NotFetched)) throw error;
        await this.fetch(error.variable);
      }
    }
  }

  /** What was fetched, and the variables that only carry a projection's attributes. */
  kept(): Dataset {
    const variables = this.dataset.variables.flatMap((variable): Variable[] => {
      if (this.values.has(variable.name)) return [variable];
      const isProjection =
        variable.shape.length === 0 &&
        [...variable.attributes.keys()].some((key) => /^(proj4|crs_wkt|spatial_ref|epsg)/.test(key));
      return isProjection ? [{ ...variable, read: () => new Float64Array(1) }] : [];
    });
    return { ...this.dataset, variables };
  }

  private partsOf({ dimensions, shape }: Described): Range[][] {
    return dimensions.map((name, k) => this.cuts.get(name) ?? [[0, shape[k]]]);
  }

  /** A time step at a time, since servers limit the size of an answer. */
  private async fetch(variable: Described): Promise<void> {
    const parts = this.partsOf(variable).map((own, k) =>
      variable.dimensions[k] === this.time && variable.shape.length > 2
        ? [...indicesIn(own)].map(([step]): Range => [step, 1])
        : own,
    );
    const shape = parts.map((own) => own.reduce((sum, [, count]) => sum + count, 0));
    checkLimit(
      'The download',
      product(shape),
      LIMITS.rasterCells,
      `values of ${variable.name}`,
      'Ask for fewer hours.',
    );
    const values = new Float64Array(product(shape));
    const requests = values.length > 0 ? [...indicesIn(parts.map(({ length }): Range => [0, length]))] : [];
    for (const [done, choice] of requests.entries()) {
      const answer = await this.remote.fetch(
        variable,
        choice.map((part, k) => parts[k][part]),
      );
      const place = choice.map((part, k): Range => [
        parts[k].slice(0, part).reduce((sum, [, count]) => sum + count, 0),
        parts[k][part][1],
      ]);
      let next = 0;
      if (requests.length === 1) values.set(answer);
      else for (const at of flatIndices(place, shape)) values[at] = answer[next++];
      this.wanted.onProgress(variable.name, done + 1, requests.length);
    }
    this.values.set(variable.name, values);
  }
}

function* flatIndices(ranges: readonly Range[], shape: readonly number[]): Generator<number> {
  const [start, count] = ranges[ranges.length - 1];
  for (const index of indicesIn(ranges.slice(0, -1))) {
    const row = index.reduce((flat, at, k) => (flat + at) * shape[k + 1], 0);
    for (let k = 0; k < count; k++) yield row + start + k;
  }
}
