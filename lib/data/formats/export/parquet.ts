import { ByteWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { flagsOf } from '#lib/data/quality/usable-values';
import type { Observation } from '#proto/events';
import { columnFor, FLAG_SUFFIX, ID_COLUMN } from './columns.js';
import { SIMULATED } from './provenance.js';

/** A row group is encoded in one go, so it is kept small enough not to hold up a command. */
const GROUP_CELLS = 100_000;

type Column = [SchemaElement, (reading: Observation) => unknown];

/** Hands over its bytes as they are written, while going on counting them. */
class DrainedWriter extends ByteWriter {
  drain(): Uint8Array {
    const bytes = this.getBytes().slice();
    this.index = 0;
    return bytes;
  }
}

function columnsOf(variables: readonly string[]): Column[] {
  const required = { repetition_type: 'REQUIRED' } as const;
  const optional = { repetition_type: 'OPTIONAL' } as const;
  const text = { ...required, type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
  const instant = {
    ...required,
    type: 'INT64',
    converted_type: 'TIMESTAMP_MILLIS',
    logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: true, unit: 'MILLIS' },
  } as const;
  return [
    [{ name: 'time', ...instant }, ({ time }) => new Date(Math.round(time * 1000))],
    ...(['lat', 'lon', 'depth'] as const).map((name): Column => [
      { name, type: 'DOUBLE', ...required },
      (reading) => reading[name],
    ]),
    [{ name: 'platform', ...text }, ({ platform }) => platform],
    ...variables.flatMap((variable): Column[] => {
      const name = columnFor(variable);
      const has = ({ values }: Observation): boolean => Object.hasOwn(values, variable);
      return [
        [
          { name, type: 'DOUBLE', ...optional },
          (reading) => (has(reading) ? reading.values[variable] : null),
        ],
        [
          { name: name + FLAG_SUFFIX, type: 'INT32', ...optional },
          (reading) => (has(reading) ? flagsOf(reading)[variable] : null),
        ],
      ];
    }),
    [{ name: ID_COLUMN, ...text }, ({ id }) => id],
  ];
}

export async function* observationsParquet(
  variables: readonly string[],
  pages: AsyncIterable<readonly Observation[]>,
  isSimulated = false,
): AsyncGenerator<Uint8Array> {
  const columns = columnsOf(variables);
  const writer = new DrainedWriter();
  const schema = [{ name: 'root', num_children: columns.length }, ...columns.map(([element]) => element)];
  const kvMetadata = isSimulated ? [{ key: 'simulated', value: SIMULATED }] : undefined;
  const file = new ParquetWriter({ writer, schema, kvMetadata });
  const group: Observation[] = [];
  const writeGroup = async (): Promise<void> => {
    const rows = group.splice(0);
    const columnData = columns.map(([{ name }, cell]) => ({
      name,
      data: rows.map(cell),
      offsetIndex: false,
    }));
    if (rows.length > 0) await file.write({ columnData, rowGroupSize: rows.length });
  };
  for await (const page of pages) {
    if (group.push(...page) * columns.length < GROUP_CELLS) continue;
    await writeGroup();
    yield writer.drain();
  }
  await writeGroup();
  await file.finish();
  yield writer.drain();
}
