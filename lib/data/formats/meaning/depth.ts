import { quantityNamed } from '#lib/data/quantities';
import { columnHint, optionHint, unitHint } from '../read-options.js';
import { depthFromPressure } from '../seawater.js';
import { conversionOf } from '../units.js';
import type { Account, Entry } from './account.js';
import { isChosen } from './choices.js';
import { levelSense, senseWarning, spreadOf } from './direction.js';
import { RANK } from './identify.js';

/** Decibars: the standard atmosphere, what the weather makes of it, and where a sensor that includes it starts a cast. */
const AIR = 10.1325;
const WEATHER = { low: 8.5, high: 10.9, range: 0.6 };
const NEAR_SURFACE = { low: 9, high: 12.5 };
/** Units in which air is measured. An oceanographer's sea pressure is in decibars, bars or psi. */
const AIR_UNITS = /^(hpa|hecto|mb|millibar|mm ?hg|in ?hg|torr|atm|kpa|kilo|pa$|pascal)/i;
/** Metres. Higher than this above the surface, a depth is no sensor's offset. */
const ABOVE_WATER = 3;

/** Leaves `pressure` as the sea's alone, and `depth` in metres down from the surface, from whatever the file has. */
export function settleDepth(account: Account): void {
  const pressure = settlePressure(account);
  const given = account.holder('depth');
  if (given) settleSense(account, given);
  if (given && pressure) compare(account, given, pressure);

  const [lat, depth] = [account.holder('lat'), account.holder('depth')];
  const fromPressure = (values: number[]): number => {
    const at = lat ? values[lat.index] : NaN;
    return depthFromPressure(values[pressure?.index ?? 0], Number.isFinite(at) ? at : 45);
  };
  if (depth && pressure)
    account.each((values) => {
      if (Number.isNaN(values[depth.index])) values[depth.index] = fromPressure(values);
    });
  else if (pressure)
    account.derive({ name: 'depth', unit: 'm', source: 'from pressure' }, 'by UNESCO 1983', fromPressure);
  else if (!depth && !isChosen(account.context, 'depth')) fromHeight(account);

  const settled = account.holder('depth');
  if (settled) watchAboveWater(account, settled);
  else account.doubt ??= account.unknownDepth;
}

function settlePressure(account: Account): Entry | undefined {
  const pressure = account.holder('pressure');
  if (!pressure) return undefined;
  const { airPressure } = account.context.options;
  const { source, stated, meaning } = pressure;
  if (airPressure !== undefined) return withoutAir(pressure, airPressure, 'the option says so');
  const unit = meaning?.unit ?? '';
  const words = `${source} ${unit} ${stated.longName ?? ''}`;
  if (
    /sea ?pres|_rel\b|relative|gauge|psi ?g\b/i.test(words) ||
    stated.standardName?.endsWith('due_to_sea_water')
  )
    return pressure;

  const isAbsolute = stated.includesAir === true || /\babs|_abs|total|psi ?a\b/i.test(words);
  const first = spreadOf(account.sampled(pressure));
  const mayBeHectopascals =
    !unit && first.min > 950 && first.max < 1060 && first.max - first.min < 60 && !stated.standardName;
  if ((isAbsolute || AIR_UNITS.test(unit) || mayBeHectopascals) && !(first.min < WEATHER.low)) {
    const { min, max } = spreadOf(account.everywhere(pressure));
    const [low, high] = mayBeHectopascals ? [min / 100, max / 100] : [min, max];
    const isSteady = low > WEATHER.low && high < WEATHER.high && high - low < WEATHER.range;
    if (isSteady && !isAbsolute && meaning?.rank !== RANK.chosen) {
      account.demote(pressure, 'barometer', 'it stays at the pressure of the air');
      Object.assign(pressure, { scale: 1, offset: 0, unit: unit || undefined });
      const cure = unit ? optionHint('airPressure', String(AIR)) : unitHint({ pressure: 'dbar' });
      account.warn(
        `${source} is read as a barometer's, and gives no depth. If its sensor was in the water, add ${cure}.`,
      );
      return undefined;
    }
    if (min > WEATHER.low && (isAbsolute || (!mayBeHectopascals && min < NEAR_SURFACE.high))) {
      account.warn(
        `${source} includes the air, so ${AIR} dbar is subtracted. For another amount or none, add ${optionHint('airPressure', 'DBAR')}.`,
      );
      return withoutAir(pressure, AIR, 'it is absolute');
    }
  }
  // A cast may well start at 10 dbar, so this alone is no proof. A sensor that is dry at that pressure is.
  const conductivity = account.holder('conductivity') ?? account.holder('salinity');
  const dry = conductivity && account.sample.filter((values) => Math.abs(values[conductivity.index]) < 0.02);
  const inAir = spreadOf(dry?.map((values) => values[pressure.index] * pressure.scale) ?? []);
  if (first.min > WEATHER.low && inAir.above > 0 && inAir.max < WEATHER.high && !account.holder('depth')) {
    account.warn(
      `${source} is about ${inAir.max.toFixed(1)} dbar while the sensor is dry, so ${AIR} dbar of air is subtracted. Otherwise add ${optionHint('airPressure', '0')}.`,
    );
    return withoutAir(pressure, AIR, 'it is absolute');
  }
  if (first.min >= NEAR_SURFACE.low && !account.holder('depth'))
    watchForAir(account, pressure, AIR_UNITS.test(unit) ? Infinity : NEAR_SURFACE.high);
  return pressure;
}

function withoutAir(pressure: Entry, air: number, reason: string): Entry {
  pressure.offset -= air;
  if (air > 0) pressure.reasons.push(`less ${air} dbar of air, since ${reason}`);
  return pressure;
}

/** It says so if the least pressure is over that of the air, and under `most`. */
function watchForAir(account: Account, { index, source }: Entry, most: number): void {
  account.passes.push(() => {
    let least = Infinity;
    return {
      row(values) {
        if (values[index] < least) least = values[index];
      },
      end() {
        if (least >= NEAR_SURFACE.low && least < most)
          account.warn(
            `${source} is never under ${least.toFixed(2)} dbar, so it may be absolute. It is read as sea pressure. To subtract the air, add ${optionHint('airPressure', String(AIR))}.`,
          );
      },
    };
  });
}

function settleSense(account: Account, depth: Entry): void {
  const stated = { ...depth.stated, unit: depth.meaning?.unit };
  const sense = levelSense(
    stated,
    () => {
      // A buoy lists its weather sensors too, at their heights in the air.
      const inWater = account.entries.filter(({ isHolder, name }) => isHolder && quantityNamed(name)?.limits);
      const wet = account.sample.filter((values) =>
        inWater.some(({ index }) => Number.isFinite(values[index] + values[depth.index])),
      );
      const first = spreadOf(
        wet.length > 0 ? wet.map((values) => values[depth.index] * depth.scale) : account.sampled(depth),
      );
      // A vehicle's first rows are at the surface, where its depth may have either sign.
      const isOpen = first.max < ABOVE_WATER && first.min > -ABOVE_WATER && first.below >= first.above;
      return isOpen && (first.below > 0 || first.min === Infinity)
        ? spreadOf(account.everywhere(depth))
        : first;
    },
    account.context,
  );
  const guess = sense.isGuess ? senseWarning(stated, sense) : undefined;
  if (guess) account.warn(guess);
  if (!sense.isUp) return;
  depth.scale = -depth.scale;
  depth.turned = { guess };
  depth.reasons.push(`its sign is turned, since ${sense.evidence}`);
}

/** A depth and a pressure should tell the same story. */
function compare(account: Account, depth: Entry, pressure: Entry): void {
  const pairs = account.sample
    .map((values) => [depth, pressure].map(({ index, scale, offset }) => values[index] * scale + offset))
    .filter(([a, b]) => Number.isFinite(a + b))
    .map(([stated, dbar]) => ({ stated, implied: depthFromPressure(dbar, 45) }));
  type Pair = (typeof pairs)[number];
  const most = (test: (pair: Pair) => boolean): boolean => pairs.filter(test).length * 2 > pairs.length;
  const differs = (a: number, b: number): boolean => Math.abs(a - b) > 1.5 + 0.05 * Math.abs(b);
  const [isOwn, hasOption] = [
    depth.meaning?.rank === RANK.chosen,
    account.context.options.airPressure !== undefined,
  ];
  if (!most(({ stated, implied }) => differs(stated, implied))) return;

  if (!hasOption && pressure.offset === 0 && most(({ stated, implied }) => !differs(stated, implied - AIR))) {
    withoutAir(pressure, AIR, `it exceeds ${depth.source} by that`);
    account.warn(
      `${pressure.source} includes the air, so ${AIR} dbar is subtracted. Otherwise add ${optionHint('airPressure', '0')}.`,
    );
    return;
  }
  const isBelow = pairs.every(({ stated, implied }) => stated > 0.95 * implied - 10);
  const moves = [...pairs.keys()].filter((k) => k > 0 && pairs[k].implied !== pairs[k - 1].implied);
  const stays = moves.filter((k) => pairs[k].stated === pairs[k - 1].stated);
  if (
    !isOwn &&
    isBelow &&
    most(({ stated, implied }) => stated > implied) &&
    stays.length * 2 > moves.length
  ) {
    account.demote(depth, 'seabed', 'it stays the same below a changing pressure');
    account.warn(
      `${depth.source} is read as the seabed's, and depth is taken from ${pressure.source}. Otherwise add ${columnHint({ depth: depth.source })}.`,
    );
  } else if (!isOwn) {
    const [{ stated, implied }] = pairs.filter((pair) => differs(pair.stated, pair.implied));
    const text = `${depth.source} and ${pressure.source} disagree: one gives ${stated.toFixed(1)} m and the other ${implied.toFixed(1)} m. Choose with ${columnHint({ depth: depth.source })}, or with none in its place.`;
    account.warn(text);
  }
}

/** ERDDAP's `z` and `altitude` count up from the surface. Above zero, they may be anything else. */
function fromHeight(account: Account): void {
  const { vertical } = account.context.options;
  for (const height of account.claiming('height')) {
    const { scale, isForeign } = conversionOf('depth', height.unit);
    const { source, index, stated } = height;
    const { below, above } = spreadOf(account.sampled(height), 0.5 / scale);
    const direction =
      vertical ??
      (stated.positive?.toLowerCase() === 'down' ? 'depth' : below > 0 && above === 0 ? 'height' : undefined);
    if (!direction || isForeign) {
      height.reasons.push(
        `it is not taken for the depth. If it is that, add ${optionHint('vertical', 'depth')}, or height`,
      );
      continue;
    }
    const isGuess = !vertical && !stated.positive && !stated.standardName;
    const guess = isGuess
      ? `${source} is read as the height above the surface, and gives the depth. Otherwise add ${columnHint({ depth: 'none' })}.`
      : undefined;
    if (guess) account.warn(guess);
    const factor = direction === 'height' ? -scale : scale;
    const column = {
      name: 'depth',
      unit: 'm',
      source: `from ${source}`,
      ...(direction === 'height' && { turned: { guess } }),
    };
    account.derive(
      column,
      `${source} counts ${direction === 'height' ? 'up' : 'down'} from the surface`,
      (values) => factor * values[index] + 0,
    );
    return;
  }
}

/** The first rows may not show that a file counts upwards. */
function watchAboveWater(account: Account, { index, source }: Entry): void {
  if (account.context.options.vertical || account.context.options.variable === source) return;
  account.passes.push(() => {
    let [count, line] = [0, 0];
    return {
      row(values, row) {
        if (values[index] < -ABOVE_WATER && count++ === 0) line = row.line;
      },
      end() {
        if (count > 0)
          account.warn(
            `${count} rows lie over ${ABOVE_WATER} m above the surface, the first on line ${line}. If the sign of its depths is the other way, add ${optionHint('vertical', 'height')}, or depth.`,
          );
      },
    };
  });
}
