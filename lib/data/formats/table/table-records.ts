import { entryOf } from '#lib/core/maps';
import type { Records } from '../data-file.js';
import { ID_COLUMN } from '../export/columns.js';
import { unguarded } from '../export/csv.js';
import { flagColumns } from '../flag-columns.js';
import { headingKey } from '../headings.js';
import { checkLimit } from '../limits.js';
import { quantityMeant } from '../meaning/identify.js';
import { interpret, SAMPLE_ROWS } from '../meaning/interpret.js';
import type { FoundRow } from '../meaning/found.js';
import type { Projection } from '../raster/degrees.js';
import type { ReadContext } from '../read-options.js';
import { type Session, sessionsOf } from './sessions.js';
import { MAX_COLUMNS, type Sheet, widthOf } from './sheet.js';
import { tableColumns } from './table-columns.js';
import type { TableColumn } from './table.js';

const PLATFORM_HEADINGS = ['platform', 'vehicle', 'system', 'platformid', 'platformcode'];
const MAX_LAYOUTS = 200;
const TOO_MANY = {
  reason: 'more values than headings',
  detail: 'there are more values than headings. With decimal commas, separate the columns by semicolons.',
};
const TOO_FEW = {
  reason: 'fewer values than headings',
  detail:
    'there are fewer values than headings, and spaces do not show which are missing. Separate the columns by commas or tabs.',
};

interface StationColumns {
  /** Blank below a station's first row. */
  place: number[];
  carried: number[];
  vertical: number;
}

interface LaidRow {
  line: number;
  layout: number;
  cells: string[];
  fault?: FoundRow['fault'];
}

/** The rows of any table, in as many sessions as it has. */
export function tableRecords(context: ReadContext, sheet: Sheet, projection?: Projection): Records {
  const sessions = sessionsOf(sheet, context);
  for (const { headings } of sessions)
    checkLimit(context.name, headings.length, MAX_COLUMNS, 'columns', 'Leave some out.');
  const kinds = new Map<string, number>();
  const layoutOf = sessions.map(({ headings, units, settings: { constants, zone, units: listed } }) =>
    entryOf(
      kinds,
      JSON.stringify([headings, units, constants.map(([heading]) => heading), zone, listed]),
      () => kinds.size,
    ),
  );
  checkLimit(context.name, kinds.size, MAX_LAYOUTS, 'different rows of headings', 'Split it.');
  const firsts = [...kinds.values()].map((layout) => sessions[layoutOf.indexOf(layout)]);
  const laidRows = (): Generator<LaidRow> => rowsIn(context, sheet, sessions, layoutOf);

  const samples = firsts.map((): string[][] => []);
  let open = samples.length;
  for (const { layout, cells } of laidRows())
    if (samples[layout].length < SAMPLE_ROWS && samples[layout].push(cells) === SAMPLE_ROWS && --open === 0)
      break;
  const readers = firsts.map((session, layout) => {
    const all = function* (): Generator<string[]> {
      for (const row of laidRows()) if (row.layout === layout) yield row.cells;
    };
    return readerOf(
      context,
      session,
      tableColumns(context, withoutOurs(session), { sample: samples[layout], all }, sheet.assumed),
    );
  });

  const rows = function* (): Generator<FoundRow> {
    for (const { columns } of readers) for (const column of columns) column.restart?.();
    for (const row of laidRows()) yield readers[row.layout].read(row);
  };
  const layouts = readers.map(({ columns }) => columns.map(({ stated }) => stated));
  return interpret({ layouts, rows, projection, isTable: true }, context);
}

/** One of our exports, whose headings someone has reworded, has ids and flags that are no values. */
function withoutOurs(session: Session): Session {
  const { headings } = session;
  const [id, platform] = ownColumns(headings);
  const unread = id < 0 ? [] : [id, platform, ...flagColumns(headings)];
  return { ...session, headings: headings.map((heading, k) => (unread.includes(k) ? '' : heading)) };
}

function ownColumns(headings: readonly string[]): [id: number, platform: number] {
  const keys = headings.map(headingKey);
  return [keys.indexOf(headingKey(ID_COLUMN)), keys.findIndex((key) => PLATFORM_HEADINGS.includes(key))];
}

function readerOf(
  { options }: ReadContext,
  { headings }: Session,
  columns: TableColumn[],
): { columns: TableColumn[]; read(row: LaidRow): FoundRow } {
  const [id, platform] = ownColumns(headings);
  if (columns[platform]?.stated.unread) columns[platform].stated.unread = 'it names the platform';
  const used = columns.map(({ stated }) => !stated.unread);
  const read = ({ line, layout, cells, fault }: LaidRow): FoundRow => {
    const values: number[] = [];
    const row: FoundRow = { line, layout, values, platform: cells[platform] || undefined, fault };
    if (id >= 0) {
      row.platform &&= unguarded(row.platform);
      // With other columns chosen, it is another reading.
      if (!options.columns) row.id = unguarded(cells[id] ?? '') || undefined;
    }
    for (let k = 0; k < columns.length; k++) {
      const { text, parse } = columns[k];
      const value = used[k] && !fault ? parse(text(cells)) : NaN;
      values.push(value ?? NaN);
      if (value === undefined) (row.unreadable ??= new Map()).set(k, text(cells));
    }
    return row;
  };
  return { columns, read };
}

function* rowsIn(
  { warnings }: ReadContext,
  sheet: Sheet,
  sessions: readonly Session[],
  layoutOf: readonly number[],
): Generator<LaidRow> {
  const isSpaced = sheet.whole?.delimiter === ' ';
  const stations = [] as (StationColumns | undefined)[];
  let [current, above] = [0, [] as string[]];
  for (const { line, cells } of sheet.rows()) {
    while (line >= sessions[current].before) [current, above] = [current + 1, []];
    const { headings, after, settings } = sessions[current];
    if (line <= after) continue;
    const row: LaidRow = { line, layout: layoutOf[current], cells };
    if (cells.length > headings.length && widthOf(cells) > headings.length) row.fault = TOO_MANY;
    else if (isSpaced && cells.length < headings.length) row.fault = TOO_FEW;

    const { place, carried, vertical } = (stations[row.layout] ??= stationColumns(headings));
    if (place.length > 0 && place.every((index) => !cells[index]) && cells[vertical] && above[place[0]]) {
      for (const index of carried) cells[index] ||= above[index] ?? '';
      warnings.add("Rows that leave their station's time and position blank get those of the row above.");
    }
    above = cells;
    if (settings.constants.length > 0)
      row.cells = [
        ...headings.map((_, k) => cells.at(k) ?? ''),
        ...settings.constants.map(([, value]) => value),
      ];
    yield row;
  }
}

/** A station's time and position may stand on its first row alone. The columns before them are its own too. */
function stationColumns(headings: readonly string[]): StationColumns {
  const quantities = headings.map(quantityMeant);
  const vertical = quantities.findIndex((name) => name === 'depth' || name === 'pressure');
  const place = ['lat', 'lon', 'time'].map((name) => quantities.indexOf(name)).filter((index) => index >= 0);
  const isOwn = (index: number): boolean =>
    quantities[index] === 'time' ||
    place.includes(index) ||
    index < Math.min(...place, vertical, quantities.findIndex(Boolean));
  return { place: vertical < 0 ? [] : place, carried: [...headings.keys()].filter(isOwn), vertical };
}
