import initSql, { type Database, type SqlValue } from 'sql.js';
import { InputError } from '#lib/core/input-error';
import type { ByteSource } from '../byte-source.js';
import { wholeBytes } from '../compression.js';
import type { Contents, Row } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import type { Found } from '../meaning/found.js';
import { interpret } from '../meaning/interpret.js';
import type { Stated } from '../meaning/stated.js';
import type { ReadContext } from '../read-options.js';

/** RBR's .rsk: an SQLite database, whose table `data` has a column for each row of `channels` that was stored. */
export async function readRsk(source: ByteSource, context: ReadContext): Promise<Contents> {
  const database = new (await initSql()).Database(wholeBytes(source));
  try {
    return { format: 'rbr-rsk', records: interpret(foundIn(database, context), context) };
  } finally {
    database.close();
  }
}

function foundIn(database: Database, { name, options, warnings }: ReadContext): Found {
  const select = function* (query: string): Generator<Record<string, SqlValue | undefined>> {
    const statement = database.prepare(query);
    // A damaged tree may lead back to itself, and no row takes less than a byte.
    for (let count = 1; statement.step(); count++) {
      checkLimit(name, count, LIMITS.slabValues, 'or more rows', 'Export it as text from Ruskin.');
      yield statement.getAsObject();
    }
  };
  // A view or a virtual table would run the file's own query.
  const tables = Array.from(
    select("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"),
    (table) => table.name,
  );
  if (tables.includes('gpkg_contents'))
    throw new InputError(
      `${name} seems to be a GeoPackage, which we do not read. Export it as GeoJSON or a GeoTIFF.`,
    );
  if (!tables.includes('channels'))
    throw new InputError(`${name} is an SQLite database, and no RBR .rsk. Export its table as CSV.`);
  const stored = tables.includes('data')
    ? database
        .prepare('SELECT * FROM data')
        .getColumnNames()
        .filter((column) => /^channel\d+$/.test(column))
    : [];
  const ordered = tables.includes('instrumentChannels')
    ? [...select('SELECT * FROM instrumentChannels')]
    : [];
  const channels = [...select('SELECT * FROM channels')];

  const layout: Stated[] = [{ source: 'tstamp', quantity: 'time' }];
  for (const column of stored) {
    const number = Number(column.slice('channel'.length));
    const id = ordered.find(({ channelOrder }) => channelOrder === number)?.channelID ?? number;
    const channel = channels.find(({ channelID }) => channelID === id) ?? {};
    const [code, title = column, unit] = [channel.shortName, channel.longName, channel.units].map((text) =>
      typeof text === 'string' && text ? text : undefined,
    );
    // The thermistors inside the pressure and conductivity cells only correct those.
    const isInternal = /^temp(05|10|11|22)$/.test(code ?? '');
    layout.push({
      source: title,
      unit,
      includesAir: /^pressure$/i.test(title),
      ...(isInternal && { precedence: -1 }),
    });
  }
  const ahead = options.utcOffset ?? 0;
  if (options.utcOffset === undefined)
    warnings.add("Its times are the logger's, and are read as UTC. If they are not, add --utc-offset HOURS.");

  const values: number[] = [];
  for (const record of stored.length > 0 ? select('SELECT * FROM data') : []) {
    for (const column of ['tstamp', ...stored])
      values.push(typeof record[column] === 'number' ? record[column] : NaN);
    checkLimit(name, values.length, LIMITS.slabValues, 'or more values', 'Export it as text from Ruskin.');
  }
  if (values.length === 0)
    throw new InputError(
      `${name} has no table of readings yet. Open it once in Ruskin, which adds that, or export it as text.`,
    );
  const rows = function* (): Generator<Row> {
    for (let start = 0; start < values.length; start += layout.length) {
      const own = values.slice(start, start + layout.length);
      own[0] = own[0] / 1000 - 3600 * ahead;
      yield { line: start / layout.length + 1, values: own };
    }
  };
  return { layouts: [layout], rows };
}
