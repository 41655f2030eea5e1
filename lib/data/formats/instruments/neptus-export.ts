import { InputError } from '#lib/core/input-error';
import { baseName, type ByteSource, type Folder } from '../byte-source.js';
import { plainChunks } from '../compression.js';
import type { Column, Contents, Row } from '../data-file.js';
import { textLines } from '../decode-text.js';
import { quantitiesWith, quantityInImc } from '#lib/data/quantities';
import { coordinateColumns, headingKey, quantityOf, unitOf } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { delimitedSheet } from '../table/delimited.js';
import type { Sheet } from '../table/sheet.js';
import { Track } from '../track.js';
import { type Exported, exportedFixes, exportedRows } from './neptus-messages.js';

/** The sensors' files that are read, beside those of the known quantities. */
const OTHER_SENSORS = ['DissolvedOxygen', 'Depth'];
const STATE_FILE = /^EstimatedState\.csv(\.gz)?$/i;
/** One sensor's messages within this many seconds of each other are one reading. */
const SAME_SAMPLE = 0.02;
const PLACE = coordinateColumns();

interface Sensor extends Column {
  rows: Exported[];
}

export function isNeptusExport({ headings }: Sheet): boolean {
  const keys = headings.map(headingKey);
  return (
    ['timestamp', 'system', 'entity'].every((key) => keys.includes(key)) &&
    (keys.includes('value') || keys.includes('x'))
  );
}

export function readNeptusFolder(folder: Folder, context: ReadContext): Contents {
  const named = (pattern: RegExp): ByteSource[] =>
    folder.names.filter((name) => pattern.test(baseName(name))).map((name) => folder.open(name));
  const types = [...quantitiesWith('imc').map(({ imc }) => imc), ...OTHER_SENSORS];
  const sensors = named(new RegExp(`^(${types.join('|')})\\.csv(\\.gz)?$`, 'i')).map((source) =>
    readSensor(source, sheetOf(source), context),
  );
  if (sensors.length === 0) {
    throw new InputError(
      `${context.name} holds no log, shapefile or Neptus export, but ${folder.names.slice(0, 5).join(', ') || 'nothing'}${folder.names.length > 5 ? ' and more' : ''}. Name one file, unpacked if need be.`,
    );
  }
  if (new Set(sensors.map(({ name }) => name)).size < sensors.length)
    throw new InputError(`${context.name} holds several exports. Name the folder of one.`);
  return joined(sensors, named(STATE_FILE).at(0), undefined, context);
}

/** One file of an export. Those beside it give it positions, and tell which sensor is the CTD. */
export function readNeptusFile(source: ByteSource, sheet: Sheet, context: ReadContext): Contents {
  if (!sheet.headings.map(headingKey).includes('value')) {
    const rows = exportedFixes(context, sheet).map(({ line, system, time, lat, lon, depth }) => ({
      line,
      platform: system,
      values: [time, lat, lon, depth],
    }));
    return { format: 'neptus-csv', records: { columns: PLACE, rows: () => rows } };
  }
  const salinity = source.sibling?.('Salinity.csv');
  const ctd = salinity && readSensor(salinity, sheetOf(salinity), context);
  return joined([readSensor(source, sheet, context)], source.sibling?.('EstimatedState.csv'), ctd, context);
}

function sheetOf(source: ByteSource): Sheet {
  const sheet = delimitedSheet(source.name, () => textLines(source.name, plainChunks(source)));
  return sheet ?? { headings: ['timestamp', 'value', 'lat', 'lon', 'x', 'y', 'depth'], rows: () => [] };
}

function readSensor({ name: file }: ByteSource, sheet: Sheet, context: ReadContext): Sensor {
  const source = baseName(file).replace(/\..*/, '');
  const unit = unitOf(sheet.headings.find((heading) => headingKey(heading) === 'value') ?? '');
  const sent = quantitiesWith('imc');
  const name =
    quantityInImc(source) ??
    quantityOf(source) ??
    sent.find((known) => known.unit.toLowerCase() === unit?.toLowerCase())?.name ??
    (unit === 'm' ? 'depth' : headingKey(source));
  // DUNE sends a salinity of -1 while the sensor is out of the water.
  const rows = exportedRows({ ...context, name: file }, sheet, ['value']).map((row) =>
    name === 'salinity' && row.fields[0] < 0 ? { ...row, fields: [NaN] } : row,
  );
  return { name, unit: sent.find((known) => known.name === name)?.unit ?? unit, source, rows };
}

/** Batteries and motors send Temperature too, and a second sensor sends Depth. The CTD is what sends Salinity. */
function ownRows(
  { name, rows }: Sensor,
  ctd: Sensor | undefined,
  { name: file, options, warnings }: ReadContext,
): Exported[] {
  const entities = [...new Set(rows.map(({ entity }) => entity))];
  if (options.sensor !== undefined && entities.includes(options.sensor))
    return rows.filter(({ entity }) => entity === options.sensor);
  const ctds = new Set(ctd?.rows.map(({ system, entity }) => `${system}/${entity}`));
  const ofCtd = rows.filter(({ system, entity }) => ctds.has(`${system}/${entity}`));
  if (/^(temperature|depth)$/.test(name) && ofCtd.length > 0) return ofCtd;
  if (entities.length <= 1) return rows;
  const choice = `${name} comes from the sensors ${entities.join(', ')}. Choose one with --sensor.`;
  if (name === 'temperature') throw new InputError(`${file}: ${choice}`);
  warnings.add(`All are read: ${choice}`);
  return rows;
}

function joined(
  sensors: Sensor[],
  state: ByteSource | undefined,
  salinity: Sensor | undefined,
  context: ReadContext,
): Contents {
  const ctd = salinity ?? sensors.find(({ name }) => name === 'salinity');
  const fixes = state ? exportedFixes({ ...context, name: state.name }, sheetOf(state)) : [];
  const systems = [...new Set(fixes.map(({ system }) => system))];
  const tracks = new Map(
    systems.map((own) => [
      own,
      new Track(
        context.name,
        fixes.filter(({ system }) => system === own),
      ),
    ]),
  );
  if (!state) context.warnings.add('There is no EstimatedState.csv with it, so it has no positions.');
  const measured = sensors.filter(({ name }) => name !== 'depth');
  const hasDepth = state !== undefined || measured.length < sensors.length;
  const columns = [
    ...PLACE.filter(({ name }) => (name === 'depth' ? hasDepth : (state ?? name === 'time'))),
    ...measured,
  ];

  const samples = sensors
    .flatMap((sensor) => ownRows(sensor, ctd, context).map((row) => ({ ...row, quantity: sensor.name })))
    .sort((a, b) => a.time - b.time);
  const readings: (Exported & { values: Map<string, number> })[] = [];
  const latest = new Map<string, (typeof readings)[number]>();
  for (const sample of samples) {
    const key = `${sample.system}/${sample.entity}`;
    let reading = latest.get(key);
    if (!reading || sample.time - reading.time > SAME_SAMPLE || reading.values.has(sample.quantity)) {
      readings.push((reading = { ...sample, values: new Map() }));
      latest.set(key, reading);
    }
    // The reading is as old as its first measured value, whether or not Depth.csv was exported.
    if (reading.values.size === 1 && reading.values.has('depth'))
      Object.assign(reading, { time: sample.time, line: sample.line });
    reading.values.set(sample.quantity, sample.fields[0]);
  }
  const rows = readings
    .filter(({ values }) => measured.length === 0 || measured.some(({ name }) => values.has(name)))
    .map(({ line, time, system, values }): Row => {
      const known = new Map([
        ...Object.entries({ ...tracks.get(system)?.positionAt(time), time }),
        ...values,
      ]);
      return { line, platform: system, values: columns.map(({ name }) => known.get(name) ?? NaN) };
    });
  return { format: 'neptus-csv', records: { columns, rows: () => rows } };
}
