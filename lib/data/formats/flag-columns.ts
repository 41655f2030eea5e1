import { headingKey, quantityOf } from './headings.js';

const FLAG_HEADING = /^(.+?)[\s_.-]*(qc|flags?|qc[\s_.-]*flags?)\s*([([].*)?$/i;

/** The columns that hold another's quality flags, as `Salinity QC` does for `PSAL`. */
export function flagColumns(headings: readonly string[]): number[] {
  const keyOf = (heading: string): string => quantityOf(heading) ?? headingKey(heading);
  const keys = new Set(headings.map(keyOf));
  return [...headings.keys()].filter((index) => {
    const stem = FLAG_HEADING.exec(headings[index].slice(0, 200))?.[1];
    return stem !== undefined && keys.has(keyOf(stem)) && keyOf(stem) !== keyOf(headings[index]);
  });
}
