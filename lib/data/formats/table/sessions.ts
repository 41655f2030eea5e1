import { checkLimit } from '../limits.js';
import type { ReadContext } from '../read-options.js';
import { take } from '../take.js';
import { quantitiesIn } from './find-header.js';
import { isMissing, isNumber } from './numbers.js';
import { isUnitsRow } from './sample-rows.js';
import { type Settings, settingsIn } from './settings.js';
import { type Cells, MAX_TITLE_LINES, type Sheet, widthOf } from './sheet.js';

/** The rows under one row of headings. An instrument writes its settings and headings anew each time it starts. */
export interface Session {
  headings: string[];
  units: string[];
  settings: Settings;
  /** The line of its last label, and the first line that is not its own. */
  after: number;
  before: number;
}

const MAX_SESSIONS = 100_000;
const STARTS_AS_NUMBER = /^[+-]?\.?\d/;

export function sessionsOf(sheet: Sheet, { name, leftOut }: ReadContext): Session[] {
  const { whole } = sheet;
  if (!whole) {
    const first = take(sheet.rows(), 1).at(0);
    const units = first && isUnitsRow(first.cells) ? first : undefined;
    return [
      {
        headings: sheet.headings,
        units: units?.cells ?? [],
        settings: settingsIn([], ''),
        after: units?.line ?? 0,
        before: Infinity,
      },
    ];
  }

  const sessions: Session[] = [];
  /** The rows since the last reading, and the session's first reading. */
  let others: Cells[] = [];
  let model: Cells | undefined;
  const start = (row: Cells): void => {
    const last = sessions.at(-1);
    if (last) last.before = others.at(0)?.line ?? row.line;
    if (last && others.some(({ isComment }) => !isComment))
      leftOut.set('rows between sessions', 'they are settings or statistics, and no readings');
    const settings = settingsIn(others, whole.delimiter);
    // Headings that are only repeated, as at the top of a page, stay under the settings that came before.
    const inherited =
      last && others.length === 0
        ? last.settings
        : { ...settings, zone: settings.zone ?? last?.settings.zone };
    const units = last?.headings.join() === row.cells.join() ? last.units : [];
    sessions.push({ headings: row.cells, units, settings: inherited, after: row.line, before: Infinity });
    checkLimit(name, sessions.length, MAX_SESSIONS, 'or more rows of headings', 'Split it.');
    [others, model] = [[], undefined];
  };

  let [hasUnits, isCommented] = [false, false];
  for (const row of whole.rows()) {
    const { line, cells } = row;
    if (line > whole.line && sessions.length === 0) start({ line: whole.line, cells: sheet.headings });
    const session = sessions.at(-1);
    const isFirst = session !== undefined && !model && others.length === 0;
    const mayBeUnits =
      isFirst &&
      !hasUnits &&
      cells.join() !== session.headings.join() &&
      (!row.isComment || (isCommented && cells.length === session.headings.length));
    if (line === whole.line || (session && !(mayBeUnits && isUnitsRow(cells)) && areHeadings(row, session))) {
      start(row);
      [hasUnits, isCommented] = [false, row.isComment ?? false];
    } else if (mayBeUnits && isUnitsRow(cells))
      [session.units, session.after, hasUnits] = [cells, line, true];
    // Slocum's third label is the size of each sensor's values, in bytes.
    else if (
      isFirst &&
      hasUnits &&
      /num_label_lines\W+3/.test(session.settings.text) &&
      cells.every((cell) => /^[1248]?$/.test(cell))
    )
      session.after = line;
    else if (session && !row.isComment && (!model || isReading(cells, model.cells, others.length > 0))) {
      if (!model && sessions.length === 1 && !whole.hasWordsBelow(line)) break;
      [others, model] = [[], model ?? row];
    } else if (others.length < MAX_TITLE_LINES) others.push(row);
  }
  if (sessions.length === 0) start({ line: whole.line, cells: sheet.headings });
  return sessions;
}

function areHeadings({ cells, isComment }: Cells, { headings }: Session): boolean {
  if (cells.some((cell) => STARTS_AS_NUMBER.test(cell) && (isNumber(cell) || /^\d+[-/:.]\d/.test(cell))))
    return false;
  const filled = cells.filter((cell) => !isMissing(cell));
  if (filled.length < 2) return false;
  const shared = filled.filter((cell) => headings.includes(cell)).length;
  return (
    shared * 2 > Math.max(filled.length, widthOf(headings)) || (!isComment && quantitiesIn(filled).size >= 2)
  );
}

/** Whether a row is like a session's first reading, and not one of the settings above the next headings. */
function isReading(cells: readonly string[], model: readonly string[], followsOthers: boolean): boolean {
  const [count, usual] = [cells, model].map((row) => row.filter(Boolean).length);
  const isWord = (cell: string): boolean => /^\p{L}/u.test(cell) && !isMissing(cell);
  if (count < 0.6 * usual && (followsOthers || (count <= 2 && isWord(cells[0])))) return false;
  const key = model.findIndex((cell) => STARTS_AS_NUMBER.test(cell));
  return key < 0 || STARTS_AS_NUMBER.test(cells.at(key) ?? '') || !cells.some(isWord);
}
