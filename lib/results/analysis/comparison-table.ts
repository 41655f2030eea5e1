import type { ComparisonView } from '#lib/api/analysis-views';

const STATISTIC_NAMES = { value: 'value', upper: 'upper bound', lower: 'lower bound', biomass: 'biomass' };
/** Standard errors from agreement at which two sensors are said to differ. */
const SIGNIFICANT = 3;

export const COMPARISON_HEADINGS = ['Of', 'x', 'y', 'Pairs', 'r', 'Gain', 'Offset', 'Gain is'];

export function sideName({ platform, source }: ComparisonView['x']): string {
  return `${platform} ${source}`;
}

/** The two sensors, whichever is x. */
export function encounterOf({ x, y }: ComparisonView): string {
  return [x, y].map(sideName).sort().join(' and ');
}

export function subjectOf({ statistic, x, logarithmic }: ComparisonView): string {
  return `${logarithmic ? 'log ' : ''}${statistic === 'value' ? x.source : STATISTIC_NAMES[statistic]}`;
}

/** A row under COMPARISON_HEADINGS. */
export function comparisonRow(comparison: ComparisonView): string[] {
  const { x, y, pairs, correlation, line } = comparison;
  const first = [
    subjectOf(comparison),
    sideName(x),
    sideName(y),
    String(pairs.length),
    correlation?.toFixed(2) ?? '',
  ];
  if (!line) return [...first, '', '', 'unknown'];
  const { gain, gainError, offset, offsetError } = line;
  const isFar = (from: number): boolean => Math.abs(gain - from) > SIGNIFICANT * gainError;
  const verdict = !isFar(0) ? 'not told from 0' : isFar(1) ? 'not 1' : 'near 1';
  return [...first, withError(gain, gainError), withError(offset, offsetError), verdict];
}

/** To the second digit of the error. */
function withError(value: number, error: number): string {
  const digits = Math.max(0, Math.min(8, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(digits)} ± ${error.toFixed(digits)}`;
}
