import { InputError } from '#lib/core/input-error';
import { headingKey } from '../headings.js';
import { optionHint, type ReadContext, unitHint } from '../read-options.js';
import { conversionOf } from '../units.js';
import type { Stated } from './stated.js';

export interface Sense {
  isUp: boolean;
  /** What says so, to follow "since". */
  evidence: string;
  /** Only the values, or the lack of any word, say so. */
  isGuess?: boolean;
}

/** The least and greatest of some values, and how many lie clearly on each side of zero. */
export interface Spread {
  min: number;
  max: number;
  below: number;
  above: number;
}

/** Metres. A depth sensor in air, and a shore that dries, read up to this far below zero. */
const AWASH = { sensor: 1, shore: 3 };
/** The most of a seabed that may be land with no word on its sign: half if it is called depth, and else a tenth. */
const MOST_LAND = { named: 0.5, unnamed: 0.1 };

export function spreadOf(values: Iterable<number>, slack = 0): Spread {
  const spread = { min: Infinity, max: -Infinity, below: 0, above: 0 };
  for (const value of values) {
    if (value < spread.min) spread.min = value;
    if (value > spread.max) spread.max = value;
    if (value < -slack) spread.below++;
    else if (value > slack) spread.above++;
  }
  return spread;
}

/** Which way a file says that a vertical distance counts. */
export function statedSense({
  source,
  unit = '',
  standardName = '',
  longName = '',
  positive = '',
}: Stated): Sense | undefined {
  const word =
    /^(up|down)/i.exec(positive) ?? /(?:positive|\+ve)[ _]?(up|down)/i.exec(`${source} ${unit} ${longName}`);
  if (word)
    return {
      isUp: word[1].toLowerCase() === 'up',
      evidence: `it is marked positive ${word[1].toLowerCase()}`,
    };
  const names = [
    [standardName, `its standard_name is ${standardName}`],
    [source, `it is called ${source}`],
    [longName, `its long_name is "${longName}"`],
  ];
  for (const [text, evidence] of names) {
    const isUp = /elev|height|altitude|topo|^(alt|dem|dtm)$/i.test(text);
    const isDown = /depth|dybde|^(h|deph?|deptho)$/i.test(text);
    if (isUp !== isDown) return { isUp, evidence };
  }
  return undefined;
}

/** Of a sensor's depth or a model's levels, which lie in the water. So their values can correct what the file says. */
export function levelSense(stated: Stated, metres: () => Spread, { options }: ReadContext): Sense {
  if (options.vertical)
    return { isUp: options.vertical === 'height', evidence: 'the option vertical says so' };
  const said = statedSense(stated);
  const { min, max } = metres();
  const isDepthByName = stated.standardName === 'depth' || /^dep/.test(headingKey(stated.source));
  if (said?.isUp)
    return isDepthByName && max > AWASH.sensor && max > -min
      ? { isUp: false, isGuess: true, evidence: `its values are positive, though ${said.evidence}` }
      : said;
  if (min < (said ? -AWASH.sensor : 0) && -min > 2 * max)
    return {
      isUp: true,
      isGuess: true,
      evidence: `its values are negative${said && stated.positive ? `, though ${said.evidence}` : ''}`,
    };
  return said ?? { isUp: false, evidence: 'its values are positive' };
}

/** The warning for a sense that was guessed. */
export function senseWarning({ source }: Stated, { isUp, evidence }: Sense): string {
  return `${source} is read as ${isUp ? 'a height, and its sign is turned' : 'a depth, with its sign kept'}, since ${evidence}. Otherwise add ${optionHint('vertical', isUp ? 'depth' : 'height')}.`;
}

/**
 * The factor that turns a seabed's values into metres down. Land read as water would ground a vehicle, so where the
 * sign is in doubt it refuses. `parts` are the values over the area and, if known, over the whole file.
 */
export function seabedFactor(
  stated: Stated,
  parts: readonly Iterable<number>[],
  scale: number | undefined,
  { name, options, warnings }: ReadContext,
): { factor: number; assumed?: string } {
  const { source } = stated;
  const unit = /^(z|user_z_unit|none|unknown)$/i.test(stated.unit ?? '') ? undefined : stated.unit;
  const { scale: metres, isForeign } = conversionOf('depth', unit);
  if (isForeign && Math.abs(scale ?? 1) === 1)
    throw new InputError(
      `${name}: ${source} is in "${unit ?? ''}", which is no length that we know. Give its unit with ${unitHint({ depth: 'm' })}.`,
    );
  // A scale that converts the unit already is not applied a second time.
  const given = Math.abs(scale ?? 1);
  const size = Math.abs(given / metres - 1) < 0.01 ? given : given * metres;
  if (metres !== 1) warnings.add(`${source} is in ${unit ?? ''}, and is converted to metres.`);

  const said = statedSense(stated);
  if (options.vertical) return { factor: options.vertical === 'height' ? -size : size };
  if (scale !== undefined && scale < 0) {
    if (said && !said.isUp) warnings.add(`scale turns the sign of ${source}, though ${said.evidence}.`);
    return { factor: -size };
  }
  if (said?.isUp) {
    warnings.add(
      `${source} is read as an elevation, and its sign is turned, since ${said.evidence}. If it holds depths, add "vertical: depth".`,
    );
    return { factor: -size };
  }
  if (scale !== undefined) return { factor: size };

  const spreads = parts.map((values) => spreadOf(values, AWASH.shore / size));
  if (spreads.every(({ min, max }) => min < 0 && max <= 0) && parts.length > 1) {
    warnings.add(
      `${source} is read as an elevation, and its sign is turned, since none of it is above zero.`,
    );
    return { factor: -size };
  }
  const most = said ? MOST_LAND.named : MOST_LAND.unnamed;
  const doubtful = spreads.slice(said ? -1 : 0).find(({ below, above }) => below > most * (below + above));
  if (doubtful)
    throw new InputError(
      `${name}: ${source} runs from ${doubtful.min.toFixed(0)} to ${doubtful.max.toFixed(0)}, so its sign is in doubt. If it holds elevations, with the sea below zero, add "vertical: height" or "scale: -1". If it holds depths, add "vertical: depth".`,
    );
  if (said || spreads.every(({ below }) => below === 0)) return { factor: size };
  const assumed =
    'It states no sign, and is read as depths, with land below zero. If it holds elevations, add "vertical: height".';
  return { factor: size, assumed };
}
