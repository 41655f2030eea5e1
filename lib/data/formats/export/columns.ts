// The layout that every export of observations shares, and by which its readers know one.

/** No other program writes this heading, so its ids can be trusted and its names taken as they stand. */
export const ID_COLUMN = 'halocline_id';
export const FLAG_SUFFIX = '_qc';

const RESERVED = [
  'time',
  'lat',
  'lon',
  'depth',
  'platform',
  'row_size',
  'obs',
  'crs',
  ID_COLUMN,
  `${ID_COLUMN}_length`,
];

/** A name that could be taken for another column's gets a "_", which reading takes off again. */
export function columnFor(variable: string): string {
  return RESERVED.includes(variable) || /_(qc)?$/.test(variable) ? `${variable}_` : variable;
}

/** Undefined for a column that holds no values. */
export function variableIn(column: string): string | undefined {
  return RESERVED.includes(column) || column.endsWith(FLAG_SUFFIX) ? undefined : column.replace(/_$/, '');
}
