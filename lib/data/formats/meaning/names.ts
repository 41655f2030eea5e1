import { InputError } from '#lib/core/input-error';
import { groupBy } from '#lib/core/maps';
import { COORDINATES, quantityNamed } from '#lib/data/quantities';
import { headingKey, quantityOf, unitOf } from '../headings.js';
import { columnHint, type ReadContext, unitHint } from '../read-options.js';
import { take } from '../take.js';
import { conversionOf, foreignUnit } from '../units.js';
import type { Account, Entry } from './account.js';
import { chosenNames, isChosen } from './choices.js';
import { identify, RANK } from './identify.js';
import type { Stated } from './stated.js';

const BRACKETS = /(?<=.)\s*[([（].*/s;
/** Quantities that are kept under the name of a near relative. */
const RELATIVES = /potential|conservative|absolute_salinity|reference_salinity/;

/** An entry for each column, with what it may be. */
export function entriesOf(layout: readonly Stated[], context: ReadContext): Entry[] {
  const chosen = chosenNames(
    context,
    layout.map(({ source }) => source),
  );
  const { units = {} } = context.options;
  const given = (key = ''): string | undefined => (Object.hasOwn(units, key) ? units[key] : undefined);
  const seen = new Set<string>();
  return layout.map((stated, index) => {
    const { source, unread } = stated;
    const choice = chosen.get(index);
    const own = identify(stated);
    const isOverruled = own !== undefined && isChosen(context, own.quantity);
    const quantity = choice ?? (isOverruled ? undefined : own?.quantity);
    const unit = given(source) ?? given(quantity) ?? own?.unit ?? stated.unit ?? unitOf(source);
    // Some CTDs give their pressure in metres.
    const isDepth =
      quantity === 'pressure' &&
      conversionOf(quantity, unit).isForeign &&
      !conversionOf('depth', unit).isForeign;
    const rank = choice === undefined ? (own?.rank ?? 0) - (isDepth ? 1 : 0) : RANK.chosen;
    const meaning =
      quantity === undefined ? undefined : { quantity: isDepth ? 'depth' : quantity, rank, unit };

    const plain = stated.name ?? (own ? source : source.replace(BRACKETS, ''));
    const isTaken =
      seen.has(plain) || quantityNamed(plain)?.headings !== undefined || [...chosen.values()].includes(plain);
    seen.add(plain);
    const name = isTaken ? `${plain}_${index + 1}` : plain;
    return { index, stated, meaning, name, source, unit, scale: 1, offset: 0, reasons: [], leftOut: unread };
  });
}

/** Gives each quantity's name to the best of the columns that may be it, and converts that one's unit. */
export function settleNames(account: Account, isTable: boolean): void {
  const claims = account.entries.filter(({ meaning, leftOut }) => meaning && !leftOut);
  for (const [quantity, group] of groupBy(claims, ({ meaning }) => meaning?.quantity ?? '')) {
    const isKnown = quantityOf(quantity) === quantity;
    if (!isKnown && group.every(({ meaning }) => meaning?.rank !== RANK.chosen)) {
      for (const entry of group) entry.name = entry.name.replace(BRACKETS, '');
      continue;
    }
    const merits = new Map(
      group.map((entry) => [entry, group.length > 1 ? meritsOf(account, entry, quantity) : []]),
    );
    const compare = (a: Entry, b: Entry): number =>
      merits
        .get(b)
        ?.map((merit, k) => merit - (merits.get(a)?.[k] ?? 0))
        .find(Boolean) ?? 0;
    const [best, ...rivals] = group.sort(compare);
    if (isForeign(quantity, best)) {
      keepForeign(account, best, quantity);
      continue;
    }
    hold(account, best, quantity);
    for (const rival of rivals) {
      const isTwin =
        isTable &&
        compare(best, rival) === 0 &&
        rival.source !== best.source &&
        (rival.meaning?.rank ?? 0) >= RANK.usual;
      if (isTwin && sameUnit(quantity, best, rival)) mergeTwin(account, best, rival);
      else passOver(account, best, rival, compare(best, rival) === 0, isTable);
    }
  }
}

/** Sessions may spell one heading in several ways, or give it in several units. It is one column for each unit. */
export function matchSessions(accounts: readonly Account[]): void {
  const earlier = new Map<string, Entry>();
  for (const account of accounts) {
    const others = account.entries.filter(({ isHolder, leftOut }) => !isHolder && !leftOut);
    for (const [key, [entry, ...alike]] of groupBy(others, ({ name }) => headingKey(name))) {
      const first = earlier.get(key);
      if (!key || alike.length > 0) continue;
      if (!first) earlier.set(key, entry);
      else if (!first.unit || !entry.unit || unitKey(first.unit) === unitKey(entry.unit))
        entry.name = first.name;
      else {
        entry.name = withUnit(first.name, entry.unit);
        account.warn(
          `${first.name} changes its unit from "${first.unit}" to "${entry.unit}". The values in that unit are kept apart, as ${entry.name}.`,
        );
      }
    }
  }
}

function unitKey(unit: string): string {
  return unit.normalize('NFKC').toLowerCase().replaceAll(' ', '');
}

function withUnit(name: string, unit: string): string {
  return `${name}_${unit.replace('%', 'percent').replace(/[^\p{L}\p{N}]+/gu, '_')}`;
}

/** In order of weight. */
function meritsOf(account: Account, entry: Entry, quantity: string): number[] {
  const { rank = 0 } = entry.meaning ?? {};
  // A receiver may take long to find its first fix, and a header's position must not displace it for that.
  const hasValues = account.sampled(entry).length > 0 || take(account.everywhere(entry), 1).length > 0;
  const isOurs = conversionOf(quantity, entry.unit).scale === 1;
  const merits = [
    rank === RANK.chosen,
    !isForeign(quantity, entry),
    hasValues,
    entry.stated.precedence ?? 0,
    rank,
  ];
  // Of `Temp °C` and `Temp °F`, the one that was not rounded twice.
  return [...merits, isOurs].map(Number);
}

function isForeign(quantity: string, { unit }: Entry): boolean {
  return quantity !== 'lat' && quantity !== 'lon' && conversionOf(quantity, unit).isForeign === true;
}

function sameUnit(quantity: string, a: Entry, b: Entry): boolean {
  const [first, second] = [a, b].map(({ meaning }) => conversionOf(quantity, meaning?.unit));
  return first.scale === second.scale && first.offset === second.offset;
}

function hold(account: Account, entry: Entry, quantity: string): void {
  const { stated, meaning, unit: given } = entry;
  const { unit, scale, offset } = conversionOf(quantity, given);
  Object.assign(entry, {
    isHolder: true,
    name: quantity,
    unit: quantity === 'time' ? 's since 1970' : unit,
    scale,
    offset,
  });
  const byName =
    meaning?.rank === RANK.standard && stated.standardName
      ? `by its standard_name, ${stated.standardName}`
      : 'by its name';
  entry.reasons.push(meaning?.rank === RANK.chosen ? 'as chosen' : (stated.origin ?? byName));
  if (scale !== 1 || offset !== 0) entry.reasons.push(`converted from ${given ?? ''}`);
  else if (!given && unit && !['time', 'lat', 'lon'].includes(quantity))
    entry.reasons.push(`no unit is stated, so ${unit} is assumed`);
  if (RELATIVES.test(stated.standardName ?? ''))
    account.warn(
      `${entry.source} is ${stated.standardName ?? ''}, and is taken for ${quantity} as it stands.`,
    );
}

/** It keeps its unit, and that goes into its name so that it is never stored as the quantity. */
function keepForeign(account: Account, entry: Entry, quantity: string): void {
  const { source, unit = '' } = entry;
  account.demote(entry, withUnit(quantity, unit), `"${unit}" is no unit of ${quantity}`);
  account.warn(foreignUnit(source, quantity, unit));
  if (quantity === 'depth' || quantity === 'pressure')
    account.unknownDepth = `${source} is in "${unit}", which is no unit of ${quantity} that we know. Give its unit with ${unitHint({ [quantity]: quantityNamed(quantity)?.unit ?? '' })}, or leave it out with ${columnHint({ [quantity]: 'none' })}.`;
}

function passOver(account: Account, best: Entry, rival: Entry, isEqual: boolean, isTable: boolean): void {
  const { name } = best;
  if (rival.stated.isConstant || name === 'time') rival.leftOut = `${name} is taken from ${best.source}`;
  else rival.reasons.push(`${name} is taken from ${best.source}`);
  if (best.meaning?.rank === RANK.chosen || rival.stated.isConstant || isForeign(name, rival)) return;
  const isOutranked = isTable ? (rival.meaning?.rank ?? 0) < (best.meaning?.rank ?? 0) : !isEqual;
  if (isOutranked && [...COORDINATES, 'pressure'].includes(name)) return;
  // The same values in another unit, as of `Temp °C` and `Temp °F`, leave nothing to choose.
  const { scale, offset } = conversionOf(name, rival.unit);
  const differs = (values: number[]): boolean => {
    const [own, other] = [
      values[best.index] * best.scale + best.offset,
      values[rival.index] * scale + offset,
    ];
    return Math.abs(own - other) > (sameUnit(name, best, rival) ? 0 : 0.02 + 0.001 * Math.abs(own));
  };
  if (!account.sample.some(differs)) return;
  const choice = rival.source === best.source ? String(rival.index + 1) : rival.source;
  account.warn(
    `${name} is taken from ${rival.source === best.source ? `the first column ${best.source}` : best.source}. For the other, add ${columnHint({ [name]: choice })}.`,
  );
}

/** Two columns for one quantity are one column, for as long as they agree. */
function mergeTwin(account: Account, first: Entry, second: Entry): void {
  const { name } = first;
  Object.assign(second, { leftOut: `it repeats ${first.source}`, scale: first.scale, offset: first.offset });
  account.each((values, { line }) => {
    const [value, other] = [values[first.index], values[second.index]];
    if (Number.isNaN(value)) values[first.index] = other;
    if (!(Math.abs(value - other) > (name === 'time' ? 1 : 1e-6 * Math.abs(value)))) return;
    const [a, b] = [value, other].map((each) =>
      name === 'time' ? new Date(1000 * each).toISOString() : each,
    );
    throw new InputError(
      `${account.context.name}, line ${line}: there are several columns for ${name}, and they disagree: ${first.source} is ${a} and ${second.source} is ${b}. Choose one, as with ${columnHint({ [name]: second.source })}.`,
    );
  });
}
