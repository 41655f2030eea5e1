import { entryOf } from '#lib/core/maps';
import { BoatTelemetry } from '#lib/protocols/mavlink/boat-telemetry';
import { messageName } from '#lib/protocols/mavlink/message-names';
import { TlogReader, type TlogRecord } from '#lib/protocols/mavlink/tlog';
import type { Observation } from '#proto/events';
import { FLAG } from '../../quality/usable-values.js';
import type { ByteSource } from '../byte-source.js';
import { plainChunks } from '../compression.js';
import type { Column, Contents, Row, Summary } from '../data-file.js';
import { coordinateColumns } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { summarizeRecords } from '../summary.js';

const MEASURED: Column[] = [
  { name: 'bathymetry', unit: 'm', source: 'WATER_DEPTH or DISTANCE_SENSOR' },
  { name: 'temperature', unit: '°C', source: 'WATER_DEPTH' },
];
const DOUBTS: Record<string, string> = {
  fix: 'were taken with no good fix',
  sensor: "are outside the sounder's range",
};

/** A console's MAVLink telemetry log. */
export function readTlog(source: ByteSource, context: ReadContext): Contents {
  const columns = [...coordinateColumns('GLOBAL_POSITION_INT'), ...MEASURED];
  return {
    format: 'tlog',
    records: { columns, isByVehicleClock: true, rows: () => soundings(recordsOf(source, context), context) },
    summary: () => summarize(recordsOf(source, context), columns, context),
  };
}

function* recordsOf(source: ByteSource, { warnings }: ReadContext): Generator<TlogRecord> {
  const reader = new TlogReader();
  const causes: string[] = [];
  for (const chunk of plainChunks(source, (cause) => causes.push(`gzip: ${cause}`)))
    yield* reader.push(chunk);
  if (reader.unfinished > 0) causes.push(`its last ${reader.unfinished} bytes are no whole message`);
  if (causes.length > 0)
    warnings.add(`It is truncated (${causes.join('; ')}). The messages before that are kept.`);
  if (reader.skipped > 0) warnings.add(`${reader.skipped} damaged bytes between messages are skipped.`);
}

/** Read as the gateway reads them, and under the same ids, so that a log adds only what the link missed. */
function* soundings(records: Iterable<TlogRecord>, { options, warnings }: ReadContext): Generator<Row> {
  const ready: Observation[] = [];
  const sink = { fix: () => undefined, reading: (item: Observation) => ready.push(item) };
  const boats = new Map<number, BoatTelemetry>();
  const failures = new Map<string, number>();
  let line = 0;
  const toRow = ({ id, platform, time, lat, lon, depth, values, quality }: Observation): Row => {
    for (const { quantity, test, flag } of quality?.findings ?? [])
      if (quantity === 'bathymetry' && flag === FLAG.fail) failures.set(test, (failures.get(test) ?? 0) + 1);
    const measured = MEASURED.map(({ name }) => values[name] ?? NaN);
    return {
      line: ++line,
      id,
      platform,
      values: [time, lat, lon, depth, ...measured],
      findings: quality?.findings,
    };
  };
  for (const { packet, time } of records) {
    if (!packet) continue;
    entryOf(boats, packet.system, () => {
      const boat = options.boatWith?.(packet.system);
      const name = options.platform ?? boat?.name ?? `mavlink-${packet.system}`;
      return new BoatTelemetry(name, sink, boat?.sounderDepth ?? 0);
    }).accept(packet, time);
    if (ready.length > 0) yield* ready.splice(0).map(toRow);
  }
  for (const boat of boats.values()) {
    boat.flush();
    if (boat.unplaced > 0) warnings.add(`${boat.unplaced} soundings have no position, and are left out.`);
  }
  yield* ready.splice(0).map(toRow);
  for (const [test, count] of failures)
    warnings.add(`${count} soundings ${DOUBTS[test]}, and are flagged as failed.`);
}

function summarize(records: Iterable<TlogRecord>, columns: Column[], context: ReadContext): Summary {
  const counts = new Map<number, number>();
  const counted = function* (): Generator<TlogRecord> {
    for (const record of records) {
      counts.set(record.id, (counts.get(record.id) ?? 0) + 1);
      yield record;
    }
  };
  const depth = columns.indexOf(MEASURED[0]);
  const rows = function* (): Generator<Row> {
    for (const row of soundings(counted(), context)) {
      const isOutOfRange = row.findings?.some(({ test, flag }) => test === 'sensor' && flag === FLAG.fail);
      yield isOutOfRange ? { ...row, values: row.values.with(depth, NaN) } : row;
    }
  };
  const { variables } = summarizeRecords({ columns, rows }, context.warnings);
  return {
    variables: variables.filter(({ name, count }) => name !== 'temperature' || count > 0),
    messages: Object.fromEntries([...counts].map(([id, count]) => [messageName(id), count] as const).sort()),
  };
}
