import type { LatLon } from '#lib/core/geo/point';
import type { ByteSource } from './byte-source.js';
import type { FlagScheme } from './meaning/stated.js';

/** What a user can say about a file, to settle what the file leaves open. */
export interface ReadOptions {
  /** An EPSG code, a PROJ string or WKT. */
  crs?: string;
  /** The heading that holds each quantity, or `none`. */
  columns?: Record<string, string>;
  /** The unit of a quantity or a heading, in place of the file's. */
  units?: Record<string, string>;
  /** Whether the file's depths count down or up. */
  vertical?: 'depth' | 'height';
  /** Decibars of air in its pressures: 0 for sea pressure. */
  airPressure?: number;
  /** What its quality flags mean. */
  flags?: FlagScheme | 'ignore';
  /** The most seconds between two fixes, for rows between them to be placed by time. */
  fixGap?: number;
  /** The column that is wanted, so that a fault in it is never passed over. */
  variable?: string;
  dates?: 'day-first' | 'month-first';
  decimal?: 'point' | 'comma';
  /** Hours ahead of UTC, of times that state no zone. */
  utcOffset?: number;
  sheet?: string;
  /** The entity to read, in a Neptus export that mixes several. */
  sensor?: string;
  /** For a file that has none of its own. */
  position?: LatLon;
  /** Of the readings. Default: the file's own, or else its name. */
  platform?: string;
  /** The vehicle that has an IMC system id, if one is known to. */
  vehicleWith?: (imcId: number) => string | undefined;
  /** The boat that has a MAVLink system id, if one is known to. */
  boatWith?: (systemId: number) => { name: string; sounderDepth: number } | undefined;
  imcXml?: ByteSource;
}

/** What every reader is given. */
export interface ReadContext {
  name: string;
  options: ReadOptions;
  /** What was assumed or left out. Readers add to it, also while their rows are read. */
  warnings: Set<string>;
  /** Why each column that gives no values does not, by the file's name for it. */
  leftOut: Map<string, string>;
}

/** Names an option as it is spelt on the command line and in a campaign. */
export function optionHint(name: keyof ReadOptions, value: string): string {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `--${flag} ${value} (in a campaign, ${name}: ${value})`;
}

export function columnHint(headings: Record<string, string>): string {
  return pairsHint('column', headings);
}

export function unitHint(units: Record<string, string>): string {
  return pairsHint('unit', units);
}

function pairsHint(option: string, values: Record<string, string>): string {
  const pairs = Object.entries(values).map((pair) =>
    pair.map((text) => (/^[\w/]+$/.test(text) ? text : JSON.stringify(text))),
  );
  const flags = pairs.map((pair) => `--${option} ${pair.join('=')}`).join(' ');
  return `${flags} (in a campaign, ${option}s: { ${pairs.map((pair) => pair.join(': ').replace(/(?<=: )\d+$/, '"$&"')).join(', ')} })`;
}
