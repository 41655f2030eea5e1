import { quantityNamed } from '#lib/data/quantities';
import type { Column, Records, Row } from '../data-file.js';
import { headingKey } from '../headings.js';
import { optionHint, type ReadContext, unitHint } from '../read-options.js';
import { practicalSalinity } from '../seawater.js';
import { take } from '../take.js';
import { Account, type Entry, fail } from './account.js';
import { bridged, FIX_GAP } from './bridge.js';
import { checkChoices, isChosen } from './choices.js';
import { settleDepth } from './depth.js';
import { doubt, setAside, settleFlags } from './flags.js';
import { entriesOf, matchSessions, settleNames } from './names.js';
import { settlePosition } from './position.js';
import type { Found, FoundRow } from './found.js';

/** The rows from which a column's kind is judged. */
export const SAMPLE_ROWS = 500;

/**
 * The one step between what a reader found and what the rest of Halocline uses. Every column comes out of it either
 * among the records' columns or in `context.leftOut`, with the reason, and every guess is a warning that names its option.
 */
export function interpret(found: Found, context: ReadContext): Records {
  checkChoices(
    context,
    found.layouts.map((layout) => layout.map(({ source }) => source)),
  );
  const accounts = samplesOf(found).map((sample, layout) => {
    const all = function* (): Generator<number[]> {
      for (const row of found.rows()) if ((row.layout ?? 0) === layout) yield row.values;
    };
    const account = new Account(context, entriesOf(found.layouts[layout], context), sample, all);
    const asides = setAside(account);
    settleNames(account, found.isTable ?? false);
    settleFlags(account, asides);
    settlePosition(account, found.projection);
    settleDepth(account);
    settleSalinity(account);
    return account;
  });
  matchSessions(accounts);

  const byName = new Map<string, Column>();
  for (const { leftOut, name, unit, source, stated, turned, reasons } of accounts.flatMap(
    ({ entries }) => entries,
  )) {
    if (leftOut && source) context.leftOut.set(source, leftOut);
    else if (!leftOut && !byName.has(name))
      byName.set(name, { name, unit, source, stated, turned, reason: reasons.join('; ') || undefined });
  }
  const columns = [...byName.values()];
  const rows = function* (): Generator<Row> {
    const converters = accounts.map((account) => converterOf(account, columns));
    for (const row of found.rows()) yield converters[row.layout ?? 0].convert(row);
    for (const { end } of converters) end();
  };
  const records = { columns, rows, doubt: accounts.find((account) => account.doubt)?.doubt };
  return [['lat', 'lon'], ['depth']].reduce(withBridge(context), records);
}

function samplesOf(found: Found): number[][][] {
  const samples = found.layouts.map((): number[][] => []);
  let open = samples.length;
  for (const { layout = 0, values } of found.rows()) {
    if (samples[layout].length < SAMPLE_ROWS && samples[layout].push(values) === SAMPLE_ROWS) open--;
    if (open === 0) break;
  }
  return samples;
}

function converterOf(
  { entries, passes, context }: Account,
  columns: readonly Column[],
): { convert(row: FoundRow): Row; end: () => void } {
  const steps = passes.map((start) => start());
  const scaled = entries.filter(({ scale, offset }) => scale !== 1 || offset !== 0);
  const indices = new Map(entries.filter(({ leftOut }) => !leftOut).map(({ name, index }) => [name, index]));
  const order = columns.map(({ name }) => indices.get(name) ?? -1);
  const isInOrder = order.length === entries.length && order.every((index, k) => index === k);
  const wanted = headingKey(context.options.variable ?? '');
  const report = (row: Row, { name, source, isHolder, leftOut }: Entry, text: string): void => {
    if (leftOut) return;
    if ((isHolder && quantityNamed(name)) || headingKey(name) === wanted) fail(row, name, text);
    else context.warnings.add(`${source} has text among its numbers, which counts as missing.`);
  };
  return {
    convert(row) {
      const { values, unreadable } = row;
      if (unreadable) for (const [index, text] of unreadable) report(row, entries[index], text);
      for (const { index, scale, offset } of scaled) values[index] = values[index] * scale + offset;
      for (const step of steps) step.row(values, row);
      if (!isInOrder) row.values = order.map((index) => (index < 0 ? NaN : values[index]));
      return row;
    },
    end() {
      for (const step of steps) step.end?.();
    },
  };
}

function settleSalinity(account: Account): void {
  const [conductivity, temperature] = [account.holder('conductivity'), account.holder('temperature')];
  if (account.holder('salinity') || isChosen(account.context, 'salinity') || !conductivity || !temperature)
    return;
  if (conductivity.unit !== 'mS/cm')
    return account.warn(
      `Salinity is not computed, as conductivity has no unit. Give it with ${unitHint({ conductivity: 'mS/cm' })}, or S/m.`,
    );
  // A metre is a decibar to within 2%, which moves salinity by less than 0.001 in the top 100 m.
  const level = account.holder('pressure') ?? account.holder('depth');
  account.derive({ name: 'salinity', unit: 'PSU', source: 'from conductivity' }, 'by PSS-78', (values) =>
    practicalSalinity(values[conductivity.index], values[temperature.index], level ? values[level.index] : 0),
  );
  account.each((_, row) => {
    for (const { quantity, flag } of row.findings?.slice() ?? [])
      if (quantity === 'conductivity' || quantity === 'temperature') doubt(row, 'salinity', flag);
  });
}

/** Only where it is the file's habit to leave some columns to other rows. An odd gap stays one. */
function withBridge({ options, warnings }: ReadContext): (records: Records, names: string[]) => Records {
  return (records, names) => {
    const [time, ...columns] = ['time', ...names].map((name) =>
      records.columns.findIndex((column) => column.name === name),
    );
    const { fixGap = FIX_GAP } = options;
    if (time < 0 || columns.includes(-1) || fixGap === 0) return records;
    const measured = [...records.columns.keys()].filter(
      (index) => quantityNamed(records.columns[index].name)?.limits,
    );
    const has = (row: Row, indices: number[]): boolean =>
      indices.some((index) => !Number.isNaN(row.values[index]));
    const readings = take(records.rows(), SAMPLE_ROWS).filter(
      (row) => has(row, [time]) && (measured.length === 0 || has(row, measured)),
    );
    const unplaced = readings.filter((row) => !row.fault && !has(row, columns));
    if (options.fixGap === undefined && (unplaced.length < 2 || unplaced.length * 4 < readings.length))
      return records;
    warnings.add(
      `Rows without ${names.join(' and ')} get ${names.length > 1 ? 'them' : 'it'} from the rows around them in time, if those are at most ${fixGap} s apart. For another limit, add ${optionHint('fixGap', 'SECONDS')}.`,
    );
    return { ...records, rows: () => bridged(records.rows(), time, columns, fixGap, names.length > 1) };
  };
}
