import { DecodeError } from '#lib/core/bytes/byte-reader';
import { quantitiesWith, quantityInImc } from '#lib/data/quantities';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { decodeFrame, type Frame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import type { Message } from '#lib/protocols/imc/message';
import { Telemetry } from '#lib/protocols/imc/telemetry';
import { entryOf } from '#lib/core/maps';
import type { Observation } from '#proto/events';
import type { ByteSource } from '../byte-source.js';
import { plainChunks } from '../compression.js';
import type { Column, Contents, Row, Summary } from '../data-file.js';
import { coordinateColumns } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import { Tally } from '../summary.js';
import { ImcDictionary } from './imc-dictionary.js';

type Messages = () => Iterable<[Frame, Message | undefined]>;

/** A DUNE log (LSF) or a captured stream, which are both IMC frames end to end. */
export function readImcLog(source: ByteSource, context: ReadContext): Contents {
  const { options, warnings } = context;
  const xml = options.imcXml ?? source.sibling?.('IMC.xml.gz') ?? source.sibling?.('IMC.xml');
  const dictionary = new ImcDictionary(xml);
  const messages: Messages = function* () {
    for (const frame of framesOf(source, warnings)) {
      try {
        yield [
          frame,
          frame.id === LAYOUTS.Announce.id ? decodeFrame(frame) : dictionary.decodeScience(frame),
        ];
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        warnings.add(
          `Some ${dictionary.nameOf(frame.id) ?? ''} messages do not fit their layout, and are left out.`,
        );
        yield [frame, undefined];
      }
    }
  };
  const nameOf = (id: number): string => {
    const name = dictionary.nameOf(id);
    if (!name && !xml)
      warnings.add(
        "Some messages are listed by number. For their names, add --imc-xml with the vehicle's IMC.xml.",
      );
    return name ?? `#${id}`;
  };
  const measured = quantitiesWith('imc').map(({ name, unit, imc }) => ({ name, unit, source: imc }));
  const columns = [...coordinateColumns('EstimatedState'), ...measured];
  return {
    format: 'imc',
    records: { columns, isByVehicleClock: true, rows: () => readings(messages, measured, context) },
    summary: () => summarize(messages, columns, nameOf),
  };
}

function* framesOf(source: ByteSource, warnings: Set<string>): Generator<Frame> {
  const reader = new FrameReader();
  const causes: string[] = [];
  for (const chunk of plainChunks(source, (cause) => causes.push(`gzip: ${cause}`)))
    yield* reader.push(chunk);
  const { skipped } = reader;
  yield* reader.end();
  if (reader.skipped > skipped)
    causes.push(`its last ${reader.skipped - skipped} bytes are no whole message`);
  if (causes.length > 0)
    warnings.add(`It is truncated (${causes.join('; ')}). The messages before that are kept.`);
  if (skipped > 0) warnings.add(`${skipped} damaged bytes between messages are skipped.`);
}

/** Joined as the gateway joins them, and under the same ids, so that a log adds only what the link missed. */
function* readings(
  messages: Messages,
  measured: Column[],
  { options, warnings }: ReadContext,
): Generator<Row> {
  const names = new Map<number, string>();
  if (!options.platform)
    for (const [{ src }, message] of messages())
      if (message?.type === 'Announce') names.set(src, message.fields.sys_name);
  const ready: Observation[] = [];
  const reporter = {
    fix: () => undefined,
    reading: (item: Observation) => ready.push(item),
  };
  const vehicles = new Map<number, Telemetry>();
  let line = 0;
  const drain = (): Row[] =>
    ready.splice(0).map(({ id, platform, time, lat, lon, depth, values }) => ({
      line: ++line,
      id,
      platform,
      values: [time, lat, lon, depth, ...measured.map(({ name }) => values[name] ?? NaN)],
    }));
  for (const [frame, message] of messages()) {
    if (!message) continue;
    const telemetry = entryOf(
      vehicles,
      frame.src,
      () =>
        new Telemetry(
          options.platform ?? options.vehicleWith?.(frame.src) ?? names.get(frame.src) ?? `imc-${frame.src}`,
          reporter,
          quantityInImc,
        ),
    );
    telemetry.accept(frame, message);
    yield* drain();
  }
  for (const { joiner } of vehicles.values()) {
    joiner.flush();
    if (joiner.unplaced > 0)
      warnings.add(`${joiner.unplaced} samples have no position near them in time, and are left out.`);
  }
  yield* drain();
}

function summarize(messages: Messages, columns: Column[], nameOf: (id: number) => string): Summary {
  const counts = new Map<number, number>();
  const tallies = new Map(columns.map(({ name }) => [name, new Tally()]));
  // Batteries and motors send Temperature too. The CTD is the entity that sends Salinity, perhaps only later.
  const ctds = new Set<string>();
  const temperatures = new Map<string, number[]>();
  for (const [{ id, time, src, srcEntity }, message] of messages()) {
    counts.set(id, (counts.get(id) ?? 0) + 1);
    const entity = `${src}/${srcEntity}`;
    if (message?.type === 'EstimatedState') {
      const fix = fixFrom(time, message.fields);
      for (const name of ['time', 'lat', 'lon', 'depth'] as const) tallies.get(name)?.add(fix?.[name] ?? NaN);
    } else if (message?.type === 'Temperature') {
      if (!temperatures.has(entity)) temperatures.set(entity, []);
      temperatures.get(entity)?.push(message.fields.value);
    } else if (message?.type === 'Salinity') {
      ctds.add(entity);
      // -1 means that the sensor is out of the water.
      tallies.get('salinity')?.add(message.fields.value < 0 ? NaN : message.fields.value);
    } else if (message && 'value' in message.fields)
      tallies.get(quantityInImc(message.type) ?? '')?.add(message.fields.value);
  }
  for (const entity of ctds) tallies.get('temperature')?.addAll(temperatures.get(entity) ?? []);
  return {
    variables: columns
      .flatMap((column) => tallies.get(column.name)?.summary(column) ?? [])
      .filter(({ count, missing }) => count + missing > 0),
    messages: Object.fromEntries([...counts].map(([id, count]) => [nameOf(id), count] as const).sort()),
  };
}
