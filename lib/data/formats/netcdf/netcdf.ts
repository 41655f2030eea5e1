import type { ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import { openClassic } from './classic.js';
import { gridCurrents } from './currents.js';
import { type Dataset, textOf } from './dataset.js';
import { withExcerpt } from './excerpt.js';
import { exportedTrajectories } from './exported-trajectories.js';
import { withGmtAxes } from './gmt.js';
import { gridSamples } from './grid-samples.js';
import type { OpenDataset } from './open-dataset.js';
import { findVariable, quantityIn } from './naming.js';
import { summarize, summarizeReadings } from './netcdf-summary.js';
import { pointRecords } from './point-records.js';

async function openDataset(source: ByteSource, context: ReadContext): Promise<OpenDataset> {
  const isClassic = source.read(0, 1)[0] === 'C'.charCodeAt(0);
  const dataset = isClassic ? openClassic(source) : await (await import('./hdf5.js')).openHdf5(source);
  return placed(withGmtAxes(dataset), context);
}

/** A dataset with its projection, if it needs one. */
export async function placed(dataset: Dataset, context: ReadContext): Promise<OpenDataset> {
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
  const contents = { format: file.format, summary: () => summarize(file, file.variables) };
  const exported = exportedTrajectories(file);
  if (exported) return { ...contents, records: exported };
  const records = pointRecords(file);
  if (records) return { ...contents, records, summary: () => summarizeReadings(file, records) };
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
