import { entryOf } from '#lib/core/maps';
import { FLAG } from '#lib/data/quality/usable-values';
import { COORDINATES } from '#lib/data/quantities';
import type { Row } from '../data-file.js';
import { headingKey } from '../headings.js';
import { columnHint, optionHint } from '../read-options.js';
import { take } from '../take.js';
import type { Account, Entry } from './account.js';
import { isChosen } from './choices.js';
import { ADJUSTED, quantityMeant, RANK } from './identify.js';
import type { FlagScheme, Stated } from './stated.js';

/** The values that each scheme doubts, and those that it rejects. Argo and SeaDataNet advise against using their 3. */
const SCHEMES: Record<FlagScheme, { suspect: number[]; fail: number[] }> = {
  qartod: { suspect: [3], fail: [4] },
  argo: { suspect: [], fail: [3, 4] },
  woce: { suspect: [3], fail: [4] },
  odv: { suspect: [4], fail: [8] },
};
const SUFFIXED =
  /^(.+?)[\s_.-]*(?:qc|qf|qv|flags?|quality(?:[\s_]control)?|seadatanet_qc)(?:[\s_.-]*(?:flags?|agg|w))?\s*(?:[([].*)?$/i;
const PREFIXED = /^(?:qartod_(.+)_primary_flag|(?:qc|qf|flag)[\s_.-]+(.+))$/i;
/** In an ODV file, a column of flags follows its values, unless it names them. */
const ODV = /^(?:QF|QV:(\w+)(?::(.+))?)$/;
/** The letters of Argo's DATA_MODE, which a reader gives as their codes. */
const REAL_TIME = 'R'.charCodeAt(0);

/** What a word for a value's quality amounts to, in QARTOD's flags. */
export function gradeOfWord(word: string): number | undefined {
  if (/bad|fail|reject|invalid|erroneous/i.test(word)) return FLAG.fail;
  if (/suspect|question|doubt/i.test(word)) return FLAG.suspect;
  return /good|pass|^ok$|valid|accept/i.test(word) ? FLAG.pass : undefined;
}

/** What each column of quality flags is of, by the file's word or else by its heading. */
export function flagsAmong(
  layout: readonly Stated[],
): Map<number, { of: number[]; scheme?: NonNullable<Stated['flags']>['scheme'] }> {
  const keys = layout.map(({ source }) => headingKey(source));
  let meant: (string | undefined)[] | undefined;
  const columnsCalled = (stem: string): number[] => {
    if (/^(position|pos|location)$/i.test(stem)) return ['lat', 'lon'].flatMap(columnsCalled);
    const quantity = quantityMeant(stem);
    const exact = keys.indexOf(headingKey(stem));
    const index =
      exact >= 0 || !quantity
        ? exact
        : (meant ??= layout.map(({ source }) => quantityMeant(source))).indexOf(quantity);
    return index < 0 ? [] : [index];
  };
  return new Map(
    layout.flatMap(({ source, flags }, index) => {
      const heading = source.slice(0, 200);
      const odv: (string | undefined)[] | null = ODV.exec(heading);
      const stem = odv?.[2] ?? SUFFIXED.exec(heading)?.[1] ?? PREFIXED.exec(heading)?.slice(1).find(Boolean);
      const named = stem === undefined ? [] : columnsCalled(stem);
      const listed = flags?.of?.map((name) => layout.findIndex((other) => other.source === name)) ?? [];
      const of = odv && !odv[2] ? [index - 1] : [...new Set([...named, ...listed])];
      const byName = odv
        ? /^(ODV)?$/.test(odv[1] ?? '')
          ? 'odv'
          : /^WOCE/.test(odv[1] ?? '')
            ? 'woce'
            : odv[1] === 'QARTOD'
              ? 'qartod'
              : 'argo'
        : /_FLAG_W$/i.test(heading)
          ? 'woce'
          : /qartod|_agg$/i.test(heading)
            ? 'qartod'
            : undefined;
      const targets = of.filter((target) => target >= 0 && target !== index);
      return targets.length > 0 ? [[index, { of: targets, scheme: flags?.scheme ?? byName }] as const] : [];
    }),
  );
}

type Grader = (values: number[]) => number;

/** Before names are given: flags and adjusted copies serve other columns, and are no values themselves. */
export function setAside(account: Account): { graders: Map<Entry, Grader[]>; adjusted: Map<Entry, Entry> } {
  const { entries, context } = account;
  const isWanted = (entry: Entry): boolean =>
    entry.meaning?.rank === RANK.chosen || entry.source === context.options.variable;
  const graders = new Map<Entry, Grader[]>();
  for (const [index, { of, scheme }] of flagsAmong(entries.map(({ stated }) => stated))) {
    const entry = entries[index];
    if (isWanted(entry) || entry.leftOut) continue;
    const targets = of.map((target) => entries[target]);
    const grades = gradesOf(account, entry, scheme);
    entry.leftOut = `quality flags of ${targets.map(({ source }) => source).join(' and ')}, which are ${grades ? 'applied' : 'not applied'}`;
    if (grades)
      for (const target of targets)
        entryOf(graders, target, () => []).push((values) => grades.get(values[index]) ?? FLAG.pass);
  }

  const adjusted = new Map<Entry, Entry>();
  for (const copy of entries.filter(
    (entry) => ADJUSTED.test(entry.source) && !entry.leftOut && !isWanted(entry),
  )) {
    const raw = entries.find(({ source }) => source === copy.source.replace(ADJUSTED, ''));
    if (!raw || isWanted(raw) || isChosen(context, raw.meaning?.quantity ?? '')) continue;
    const isFilled = take(account.everywhere(copy), 1).length > 0;
    copy.leftOut = isFilled ? `it replaces the values of ${raw.source}` : 'it is empty';
    if (isFilled) adjusted.set(raw, copy);
  }
  return { graders, adjusted };
}

function gradesOf(
  account: Account,
  entry: Entry,
  stated: NonNullable<Stated['flags']>['scheme'],
): Map<number, number> | undefined {
  const { flags } = account.context.options;
  if (flags === 'ignore') return undefined;
  const scheme = flags ?? stated ?? 'qartod';
  if (typeof scheme !== 'string')
    return new Map([...scheme].map(([value, word]) => [value, gradeOfWord(word) ?? FLAG.pass]));
  const { suspect, fail } = SCHEMES[scheme];
  if (!flags && !stated)
    account.warn(
      `${entry.source} does not say what its flags mean. 3 is read as suspect, 4 as bad, and any other as good. Otherwise add ${optionHint('flags', 'argo')}, or woce, odv or ignore.`,
    );
  return new Map([
    ...suspect.map((value) => [value, FLAG.suspect] as const),
    ...fail.map((value) => [value, FLAG.fail] as const),
  ]);
}

/** Puts adjusted values in the place of raw ones, and turns the file's flags into findings of quality control. */
export function settleFlags(account: Account, { graders, adjusted }: ReturnType<typeof setAside>): void {
  const mode = account.entries.find(({ source }) => headingKey(source) === 'datamode');
  if (mode && adjusted.size > 0) mode.leftOut = 'it says which values are adjusted';
  const worst = (entry: Entry | undefined, values: number[]): number =>
    (entry && graders.get(entry))?.reduce((most, grade) => Math.max(most, grade(values)), FLAG.pass) ??
    FLAG.pass;
  const placing = [...COORDINATES, ...(account.holder('depth') ? [] : ['pressure'])];

  for (const entry of account.entries.filter(
    (each) => !each.leftOut && (graders.has(each) || adjusted.has(each)),
  )) {
    const copy = adjusted.get(entry);
    const places = entry.isHolder === true && placing.includes(entry.name);
    if (copy) {
      Object.assign(copy, { scale: entry.scale, offset: entry.offset });
      entry.reasons.push(`from ${copy.source} where the file has adjusted it`);
      if (entry.isHolder)
        account.warn(
          `${entry.name} is taken from ${copy.source}. For the raw values, add ${columnHint({ [entry.name]: entry.source })}.`,
        );
    }
    account.passes.push(() => {
      const counts = { [FLAG.suspect]: 0, [FLAG.fail]: 0 };
      const names = places
        ? account.entries.filter(({ leftOut }) => !leftOut).map(({ name }) => name)
        : [entry.name];
      return {
        row(values, row) {
          let grade = worst(entry, values);
          const letter = mode ? values[mode.index] : NaN;
          if (copy && letter !== REAL_TIME) {
            const isRejected =
              Number.isNaN(values[copy.index]) && (letter > 0 || worst(copy, values) === FLAG.fail);
            // A reading needs its place even to be stored as failed.
            if (isRejected && places) grade = FLAG.fail;
            else if (isRejected || !Number.isNaN(values[copy.index]))
              [values[entry.index], grade] = [values[copy.index], worst(copy, values)];
          }
          if (grade === FLAG.pass || Number.isNaN(values[entry.index])) return;
          counts[grade]++;
          for (const name of names) doubt(row, name, grade);
        },
        end() {
          const [suspect, bad] = [counts[FLAG.suspect], counts[FLAG.fail]];
          if (suspect + bad > 0 && entry.isHolder)
            account.warn(
              `It flags ${bad} values of ${entry.name} as bad, and ${suspect} as suspect. ${places ? 'The readings at a bad one' : 'Bad ones'} fail quality control.`,
            );
        },
      };
    });
  }
}

export function doubt(row: Row, quantity: string, flag: number): void {
  const earlier = row.findings?.find((finding) => finding.quantity === quantity && finding.test === 'source');
  if (earlier) earlier.flag = Math.max(earlier.flag, flag);
  else (row.findings ??= []).push({ quantity, test: 'source', flag });
}
