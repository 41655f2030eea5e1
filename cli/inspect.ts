import type { Summary } from '#lib/data/formats/data-file';
import { asInputError } from '#lib/data/formats/open-file';
import { summarizeRecords } from '#lib/data/formats/summary';
import { rounded } from '#lib/core/numerics/scalar';
import { quantityNamed } from '#lib/data/quantities';
import { openInput, printWarnings } from './open-input.js';
import type { ReadFlags } from './read-options.js';
import { textTable } from './text-table.js';

export type InspectOptions = ReadFlags & { json?: boolean };

export async function inspect(path: string, options: InspectOptions): Promise<void> {
  const file = await openInput(path, options);
  const { format, records, warnings } = file;
  if (records?.doubt) warnings.add(records.doubt);
  let summary: Summary;
  try {
    summary = file.summary?.() ?? (records ? summarizeRecords(records, warnings) : { variables: [] });
  } catch (error) {
    throw asInputError(path, error);
  }
  for (const { name, min, max } of summary.variables) {
    const [low, high] = quantityNamed(name)?.limits?.grossRange?.fail ?? [-Infinity, Infinity];
    if (min !== null && max !== null && (min < low || max > high))
      warnings.add(`${name} leaves the range ${low} to ${high}. Quality control fails such readings.`);
  }
  printWarnings(file);
  const leftOut = [...file.leftOut].map(([source, reason]) => ({ source, reason }));
  console.log(
    options.json
      ? JSON.stringify({ format, ...summary, leftOut, warnings: [...warnings] }, null, 2)
      : describe(format, summary, leftOut),
  );
}

function describe(
  format: string,
  { variables, messages = {}, plans }: Summary,
  leftOut: { source: string; reason: string }[],
): string {
  const shown = (name: string, value: number | null, unit: string | null): string => {
    if (value === null) return '';
    const isTime = name === 'time' && unit === 's since 1970' && Math.abs(value) < 1e12;
    return isTime ? new Date(value * 1000).toISOString() : rounded(value, 7);
  };
  const rows = variables.map(({ name, source, unit, count, missing, min, max, mean }) => [
    name === source ? name : `${name} (${source})`,
    unit ?? '',
    String(count),
    String(missing),
    ...[min, max, mean].map((value) => shown(name, value, unit)),
  ]);
  const counts = Object.entries(messages).map(([type, count]) => [type, String(count)]);
  const reasons = variables.flatMap(({ name, source, reason }) => (reason ? [[source, name, reason]] : []));
  return [
    `Format: ${format}`,
    textTable([['variable', 'unit', 'count', 'missing', 'min', 'max', 'mean'], ...rows], 2),
    ...(reasons.length > 0 ? [textTable([['column', 'read as', 'why'], ...reasons])] : []),
    ...(leftOut.length > 0
      ? [textTable([['left out', 'why'], ...leftOut.map(({ source, reason }) => [source, reason])])]
      : []),
    ...(counts.length > 0 ? [textTable([['message', 'count'], ...counts], 1)] : []),
    ...(plans ? [`Plans: ${plans.join(', ')}`] : []),
  ].join('\n\n');
}
