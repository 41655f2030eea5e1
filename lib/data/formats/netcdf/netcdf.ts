import type { ByteSource } from '../byte-source.js';
import type { Contents, Summary } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { Tally } from '../summary.js';
import { openClassic } from './classic.js';
import { gridCurrents } from './currents.js';
import { type Dataset, indicesIn, product, type Range, textOf, type Variable, whole } from './dataset.js';
import { withExcerpt } from './excerpt.js';
import { exportedTrajectories } from './exported-trajectories.js';
import { gridSamples } from './grid-samples.js';
import type { OpenDataset } from './horizontal.js';
import { unpackWater } from './land-mask.js';
import { columnsOf, findVariable, quantityIn } from './naming.js';
import { pointRecords } from './point-records.js';

/** Values read at a time while summarising. */
const BLOCK = 2_000_000;

async function openDataset(source: ByteSource, context: ReadContext): Promise<OpenDataset> {
  const isClassic = source.read(0, 1)[0] === 'C'.charCodeAt(0);
  const dataset = isClassic ? openClassic(source) : await (await import('./hdf5.js')).openHdf5(source);
  const crs = dataset.variables.some((variable) => quantityIn(variable) === 'lat')
    ? undefined
    : (context.options.crs ?? statedCrs(dataset));
  const projection = crs
    ? await (await import('../raster/projection.js')).openProjection(context.name, crs)
    : undefined;
  return { ...dataset, ...context, projection };
}

export async function readNetcdf(source: ByteSource, context: ReadContext): Promise<Contents> {
  const opened = await openDataset(source, context);
  const { variables, excerpt } = withExcerpt(opened);
  const file = { ...opened, variables };
  const records = exportedTrajectories(file) ?? pointRecords(file);
  const contents = { format: file.format, summary: () => summarize(file) };
  if (records) return { ...contents, records };
  return {
    ...contents,
    excerpt,
    grid: {
      samples: (variable, window) => gridSamples(file, findVariable(file, context, variable), window),
      currents: (window) => gridCurrents(file, window),
    },
  };
}

function statedCrs(dataset: Dataset): string | undefined {
  const names = ['proj4', 'proj4_string', 'proj4text', 'crs_wkt', 'spatial_ref', 'epsg_code'];
  return [...dataset.variables, dataset]
    .flatMap((owner) => names.map((name) => textOf(owner, name)))
    .find(Boolean);
}

function summarize(file: OpenDataset): Summary {
  const total = file.variables.reduce((sum, { shape }) => sum + product(shape), 0);
  checkLimit(file.name, total, LIMITS.inspectedValues, 'values', 'Inspect a part of it, cut with ncks.');
  const variables = columnsOf(file, file).map((column, k) => {
    const tally = new Tally();
    for (const ranges of blocksOf(file.variables[k]))
      for (const value of unpackWater(file, file.variables[k], ranges))
        tally.add(value * column.scale + column.offset);
    return tally.summary(column);
  });
  return { variables };
}

function* blocksOf(variable: Variable): Generator<Range[]> {
  const { shape } = variable;
  const all = whole(variable);
  if (product(shape) <= BLOCK) {
    yield all;
    return;
  }
  const split = shape.findIndex((_, k) => product(shape.slice(k + 1)) <= BLOCK);
  const step = Math.floor(BLOCK / product(shape.slice(split + 1)));
  for (const index of indicesIn(all.slice(0, split))) {
    for (let start = 0; start < shape[split]; start += step)
      yield [
        ...index.map((at): Range => [at, 1]),
        [start, Math.min(step, shape[split] - start)],
        ...all.slice(split + 1),
      ];
  }
}
