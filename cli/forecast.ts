import { existsSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { isoTime } from '#lib/api/views';
import { area } from '#lib/campaign/area-schema';
import { gatherFiles } from '#lib/campaign/campaign-files';
import { campaignText } from '#lib/campaign/campaign-text';
import { resolveBoundary } from '#lib/campaign/resolve-polygons';
import { InputError, messageOf } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import { boundsOf } from '#lib/data/formats/bounds';
import { wholeBytes } from '#lib/data/formats/compression';
import { remoteSubset } from '#lib/data/formats/netcdf/remote-subset';
import { asInputError } from '#lib/data/formats/open-file';
import { fileSource } from './file-source.js';
import { openRemote } from './forecast-server.js';
import { progressBar } from './progress.js';
import { checkWritable, writeCampaign } from './write-campaign.js';

export interface ForecastOptions {
  field?: string;
  variable?: string;
  from?: number;
  hours: number;
  out?: string;
  write?: string;
  crs?: string;
  timeout: number;
}

/** An attribute of every file that this writes. Only such a file is replaced. */
const MARK = 'halocline_forecast_source';

/** The campaign is not opened whole, since its prior may be the file that is yet to come. */
const outline = z.looseObject({
  area: z.looseObject({ boundary: area.shape.boundary }),
  fields: z.record(z.string(), z.unknown()),
});

/** Downloads an ocean model's field over a campaign's area and a period, as a file for its prior. */
export async function forecast(address: string, path: string, options: ForecastOptions): Promise<void> {
  const bytes = wholeBytes(fileSource(path));
  const settings = outlineOf(path, bytes);
  const names = Object.keys(settings.fields);
  const field = options.field ?? (names.length === 1 ? names[0] : undefined);
  if (field === undefined) throw new InputError(`Choose a field with --field: ${names.join(', ')}.`);
  if (!names.includes(field))
    throw new InputError(`--field: the campaign has no field "${field}". ${suggestion(field, names)}`);
  const { boundary } = settings.area;
  const files = await gatherFiles({ area: { boundary } }, (name) =>
    Promise.resolve(fileSource(resolve(dirname(path), name))),
  );
  const bounds = boundsOf(resolveBoundary(boundary, ['area', 'boundary'], files).outer);

  const out = options.out ?? resolve(dirname(path), `forecast-${field.replace(/[^\w-]/g, '_')}.nc`);
  checkWritable(out, '--out');
  if (options.write !== undefined) checkWritable(options.write);
  if (existsSync(out) && !Buffer.from(fileSource(out).read(0, 65_536)).includes(MARK))
    throw new InputError(`${out} exists, and is no earlier forecast. Choose another name with --out.`);

  const remote = await openRemote(address, options.timeout);
  const context = {
    name: remote.url,
    options: { crs: options.crs },
    warnings: new Set<string>(),
    leftOut: new Map<string, string>(),
  };
  const from = options.from ?? 3600 * Math.floor(Date.now() / 3_600_000);
  let show: (done: number) => void;
  const onProgress = (variable: string, done: number, total: number): void => {
    if (done === 1) show = progressBar(`Downloading ${variable.replace(/\p{Cc}/gu, '')}`, total);
    show(done);
  };
  const wanted = {
    variable: options.variable ?? field,
    bounds,
    from,
    to: from + 3600 * options.hours,
    onProgress,
  };
  const attributes = new Map([[MARK, remote.url], ...remote.attributes]);
  const subset = await remoteSubset({ ...remote, attributes }, wanted, context).catch((error: unknown) => {
    throw asInputError(remote.url, error);
  });
  for (const warning of context.warnings) console.error(`${remote.url}: ${warning}`);
  await writeFile(`${out}.part`, subset.bytes);
  await rename(`${out}.part`, out);

  const { times, variable } = subset;
  const period =
    times.length > 0
      ? `${times.length} time steps from ${isoTime(times[0])} to ${isoTime(times[times.length - 1])}`
      : 'no time steps';
  console.log(`Wrote ${out}: ${variable}, ${period}, ${Math.ceil(subset.bytes.length / 1024)} KiB.`);
  const prior = {
    file: relative(dirname(path), out),
    variable,
    ...(options.crs !== undefined && { crs: options.crs }),
  };
  if (options.write === undefined)
    return console.log(`Under fields.${field}, set\n  prior: ${JSON.stringify(prior)}`);
  await writeCampaign(path, bytes, options.write, [[['fields', field, 'prior'], prior]]);
  console.log(`Wrote ${options.write}, with that as the prior of ${field}.`);
}

function outlineOf(path: string, bytes: Uint8Array): z.output<typeof outline> {
  try {
    return outline.parse(parse(campaignText(bytes), { merge: true, logLevel: 'error' }));
  } catch (error) {
    const cause =
      error instanceof z.ZodError
        ? `${error.issues[0].path.join('.')}: ${error.issues[0].message}`
        : messageOf(error).split('\n')[0];
    throw new InputError(`${path} is no campaign with an area and fields. ${cause}`);
  }
}
