import { headingKey, quantityOf, unitOf } from '../headings.js';
import { zoneIn } from '../times.js';
import { conversionOf } from '../units.js';
import type { Stated } from './stated.js';

/** How sure a name is. */
export const RANK = { chosen: 5, preferred: 4, usual: 3, standard: 2, instrument: 1, secondary: 0 };

export interface Meaning {
  /** A known quantity, or `height`, `seabed`, `easting` or `northing`. */
  quantity: string;
  rank: number;
  /** As stated, in the heading or beside it. */
  unit: string | undefined;
}

// prettier-ignore
const NAMED: [key: RegExp, quantity: string, rank: number, unit?: string][] = [
  [/^(seapressure|presrel|seawaterpressureduetoseawater)$/, 'pressure', RANK.preferred],
  [/^(abs(olute)?|total)pres(s|sure)?$|^pres(s|sure)?abs(olute)?$/, 'pressure', RANK.instrument],
  [/^gps(lat|latitude)$/, 'lat', RANK.instrument], [/^gps(lon|longitude)$/, 'lon', RANK.instrument],
  [/^(z|alt|altitude|height|vertcoord)$/, 'height', RANK.usual],
  [/^(bot(tom)?|btm|seabed|seafloor)depth|^depthtobottom$/, 'seabed', RANK.usual],
  [/^(x|eastings?|utm(\d\dn?)?(x|e|east|easting)|(x|easting)utm(\d\dn?)?)$/, 'easting', RANK.usual],
  [/^(y|northings?|utm(\d\dn?)?(y|n|north|northing)|(y|northing)utm(\d\dn?)?)$/, 'northing', RANK.usual],
  [/^(hhmm(ss)?|mondayyr|yyyymmdd|mmddyy(yy)?|ddmmyy(yy)?|dateandtime|timeofday)$/, 'time', RANK.usual],
  // SeaDataNet's ODV files, which time each sample of a station's row apart.
  [/^timeiso8601$/, 'time', RANK.preferred],
  // Slocum gliders.
  [/^mpresenttime$/, 'time', RANK.usual], [/^sci(mpresenttime|ctd41cptimestamp)$/, 'time', RANK.secondary],
  [/^sci(fl|bb)\w*chlorunits$/, 'chlorophyll', RANK.instrument],
  [/^sciflntuturbunits$/, 'turbidity', RANK.instrument],
  // SeaExplorer gliders, whose files state no units.
  [/^pldrealtimeclock$/, 'time', RANK.usual],
  [/^navlatitude$/, 'lat', RANK.instrument], [/^navlongitude$/, 'lon', RANK.instrument],
  [/^gpctdconductivity$/, 'conductivity', RANK.instrument, 'S/m'], [/^legatoconductivity$/, 'conductivity', RANK.instrument, 'mS/cm'],
  // Bottle salinity in WOCE files, and SeaDataNet's codes.
  [/^(salnty|psalst01|psalpr01)$/, 'salinity', RANK.secondary], [/^(temppr01|tempst01)$/, 'temperature', RANK.instrument],
  [/^prespr01$/, 'pressure', RANK.instrument], [/^(adepzz01|ctddepth)$/, 'depth', RANK.instrument],
  [/^turbid$/, 'turbidity', RANK.instrument],
];

/** Words that leave a quantity what it is. Any other, as in "Next Depth" or "Air temp", makes it something else. */
const QUALIFIER =
  /^(water|sea|seawater|ocean|insitu|in|situ|ctd?|gpctd|legato|sbe\d*|rbr(ctd)?|tsg|exo\d?|sonde|probe|sensor|sci|dfs|mean|avg|average|calc|calculated|corrected|measured|practical|precise|scaled|value|wetlabs|eco|fl(bb\w*|ntu)|sample|its90|utc|gmt|local|dd|\d)$/;
/** Those of the vehicle's own sensors, which give way to its payload's. */
const SECONDARY = /^(m|nav|gps|vehicle|glider|auv|ship|sv)$/;
const UNCALIBRATED = /^(rfu|m?v|volts?|counts?|raw)$/i;
export const ADJUSTED = /[\s_.-]adj(usted)?(?=\s*([([].*)?$)/i;
/** Standard names that say a variable is not what its own name suggests. */
const OTHER_THING =
  /^(air|surface_air|forecast|soil|sea_ice|dew|wind)_|(flag|error|anomaly|observations)$|sensor/;

/** What a column is, by everything that its file says of it. */
export function identify(stated: Stated): Meaning | undefined {
  const { source, standardName = '', quantity } = stated;
  if (quantity === null || stated.flags || source.length > 200) return undefined;
  const unit = stated.unit ?? unitOf(source);
  if (quantity) {
    const own = identify({ ...stated, quantity: undefined });
    return { quantity, rank: own?.quantity === quantity ? own.rank : RANK.usual, unit };
  }
  if (standardName.startsWith('sea_floor_depth')) return { quantity: 'seabed', rank: RANK.usual, unit };
  if (OTHER_THING.test(standardName) || /_(std(dev)?|error|uncertainty)$/i.test(source)) return undefined;

  const byName = byHeading(source.replace(ADJUSTED, ''), stated.unit);
  const axis = /^degrees?[_ ]?(n|e)(orth|ast)?$/i.exec(stated.unit ?? '')?.[1].toLowerCase();
  const standard = axis
    ? { quantity: axis === 'n' ? 'lat' : 'lon', rank: RANK.standard }
    : /^projection_[xy]_coordinate$/.test(standardName)
      ? byHeading(standardName[11], unit)
      : byKey(headingKey(standardName), standardName);
  // The standard name is trusted first.
  if (standard && standard.quantity !== byName?.quantity)
    return {
      quantity: standard.quantity,
      rank: standard.rank > RANK.usual ? standard.rank : RANK.standard,
      unit,
    };
  if (!byName) return undefined;
  const rank =
    standard?.rank === RANK.preferred
      ? standard.rank
      : Math.max(byName.rank, standard ? RANK.standard + 0.5 : 0);
  return { ...byName, rank };
}

/** The quantity that a heading names, in the usual way or as an instrument does. */
export function quantityMeant(heading: string): string | undefined {
  return identify({ source: heading })?.quantity;
}

function byKey(key: string, heading: string): (Omit<Meaning, 'unit'> & { unit?: string }) | undefined {
  const named = NAMED.find(([pattern]) => pattern.test(key));
  if (named) return { quantity: named[1], rank: named[2], unit: named[3] };
  const quantity = quantityOf(heading);
  return quantity === undefined ? undefined : { quantity, rank: RANK.usual };
}

function byHeading(heading: string, beside: string | undefined): Meaning | undefined {
  const whole = byWords(heading);
  const unit = beside ?? unitOf(heading);
  if (whole) return { ...whole, unit: unit ?? whole.unit };
  // SAIV's optical channels are one letter and a unit.
  const optical = { f: 'chlorophyll', t: 'turbidity' }[headingKey(heading)];
  if (optical && unit && unit !== '1' && !conversionOf(optical, unit).isForeign)
    return { quantity: optical, rank: RANK.instrument, unit };

  // A unit with no brackets, as in `Depth fathoms` or `PRESSURE;DBAR`.
  for (const { index, 0: gap } of [...heading.matchAll(/[\s_,;/]+/g)].slice(0, 8)) {
    const [head, tail] = [byWords(heading.slice(0, index)), heading.slice(index + gap.length)];
    if (head && endsInUnit(head.quantity, tail, gap)) return { ...head, unit: tail };
  }
  return undefined;
}

function endsInUnit(quantity: string, tail: string, gap: string): boolean {
  if (quantity === 'time')
    return /^(local|[ymdhs]+[\s/.:-][ymdhs\s/.:-]+$)/i.test(tail) || zoneIn(tail) !== undefined;
  if (gap.includes(';') || UNCALIBRATED.test(tail) || /^ddd?mm/i.test(tail)) return true;
  const measure = ['height', 'seabed', 'easting', 'northing'].includes(quantity) ? 'depth' : quantity;
  return !/^[\d\s]*$/.test(tail) && !conversionOf(measure, tail).isForeign;
}

function byWords(heading: string): ReturnType<typeof byKey> {
  const exact = byKey(headingKey(heading), heading);
  if (exact) return exact;
  const words = heading
    .normalize('NFKC')
    .replace(/(?<=.)[([].*/s, '')
    .replace(/(?<=\p{Ll}{3})(?=[\p{Lu}\d])/gu, ' ')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
  const rest = words.filter((word) => !QUALIFIER.test(word) && !SECONDARY.test(word)).join('');
  const quantity = rest === 'chlor' ? 'chlorophyll' : quantityOf(rest);
  // A water depth is as often the seabed's as the sensor's.
  if (
    !quantity ||
    (quantity === 'depth' && words.some((word) => /^(water|sea|ocean|mean|avg|average)$/.test(word)))
  )
    return undefined;
  // A last m is a unit, and no vehicle's prefix.
  if (words.at(-1) === 'm') return undefined;
  const doubts = words.filter((word) => SECONDARY.test(word)).length;
  return { quantity, rank: RANK.instrument - doubts };
}
