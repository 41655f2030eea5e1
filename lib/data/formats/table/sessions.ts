import { checkLimit } from '../limits.js';
import { quantityMeant } from '../meaning/identify.js';
import type { ReadContext } from '../read-options.js';
import { take } from '../take.js';
import { conversionOf } from '../units.js';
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
const MAX_LABEL_ROWS = 3;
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

  let [labels, isCommented] = [0, false];
  for (const row of whole.rows()) {
    const { line, cells } = row;
    if (line > whole.line && sessions.length === 0) start({ line: whole.line, cells: sheet.headings });
    const session = sessions.at(-1);
    const isFirst = session !== undefined && !model && others.length === 0;
    const isLabel =
      isFirst &&
      labels < MAX_LABEL_ROWS &&
      cells.join() !== session.headings.join() &&
      (!row.isComment || (isCommented && cells.length === session.headings.length)) &&
      // Slocum's third row of labels is the size of each sensor's values, in bytes.
      (isUnitsRow(cells) || (labels === 1 && /num_label_lines\W+3/.test(session.settings.text)));
    if (line === whole.line || (session && (labels > 0 || !isLabel) && areHeadings(row, session))) {
      start(row);
      [labels, isCommented] = [0, row.isComment ?? false];
    } else if (isLabel) {
      session.units =
        labels++ === 0 ? cells : isUnitsRow(cells) ? likelierUnits(session, cells) : session.units;
      session.after = line;
    } else if (session && !row.isComment && (!model || isReading(cells, model.cells, others.length > 0))) {
      if (!model && sessions.length === 1 && !whole.hasWordsBelow(line)) break;
      [others, model] = [[], model ?? row];
    } else if (others.length < MAX_TITLE_LINES) others.push(row);
  }
  if (sessions.length === 0) start({ line: whole.line, cells: sheet.headings });
  return sessions;
}

/** Under the headings there may be a row of descriptions as well as one of units, in either order. */
function likelierUnits({ headings, units }: Session, cells: readonly string[]): string[] {
  return headings.map((heading, k) => {
    const [first = '', second = ''] = [units.at(k), cells.at(k)];
    return first && !conversionOf(quantityMeant(heading) ?? '', first).isForeign ? first : second || first;
  });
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
