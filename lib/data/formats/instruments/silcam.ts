import { InputError } from '#lib/core/input-error';
import type { Contents, Row } from '../data-file.js';
import { checkLimit, LIMITS } from '../limits.js';
import { headingKey } from '../headings.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from '../table/sheet.js';
import { isNumber, parseNumber } from '../table/numbers.js';
import { SAMPLE_ROWS } from '../meaning/interpret.js';
import { settingsIn } from '../table/settings.js';
import { tableColumns } from '../table/table-columns.js';
import { take } from '../take.js';

const CLASS_PREFIX = /^probability[_ ]/i;

export function isSilcam({ headings }: Sheet): boolean {
  return ['equivalentdiameter', 'majoraxislength', 'timestamp'].every((key) =>
    headings.map(headingKey).includes(key),
  );
}

/** SilCam's row per particle, as counts per image: of all particles, and of each by its most probable class. */
export function readSilcam(sheet: Sheet, context: ReadContext): Contents {
  const { headings } = sheet;
  const all = function* (): Generator<string[]> {
    for (const { cells } of sheet.rows()) yield cells;
  };
  const clock = tableColumns(
    context,
    { headings, units: [], settings: settingsIn([], '') },
    { sample: take(all(), SAMPLE_ROWS), all },
  ).find(({ stated }) => stated.quantity === 'time');
  if (!clock) throw new InputError(`${context.name}: timestamp holds no times. Export it again.`);
  const size = headings.map(headingKey).indexOf('equivalentdiameter');
  const classes = [...headings.keys()].filter((index) => CLASS_PREFIX.test(headings[index]));
  const counted = [
    'particles',
    ...classes.map((index) => headings[index].replace(CLASS_PREFIX, '').toLowerCase()),
  ];

  const rows = function* (): Generator<Row> {
    // Images are processed side by side, so their rows are not in order.
    const images = new Map<number, Row>();
    for (const { line, cells } of sheet.rows()) {
      const time = clock.parse(clock.text(cells)) ?? NaN;
      if (Number.isNaN(time)) {
        if (images.size === 0 && !cells.some(isNumber)) continue; // A row of units.
        yield {
          line,
          values: [NaN, ...counted.map(() => NaN)],
          fault: { reason: 'unreadable time', detail: 'it has no timestamp.' },
        };
        continue;
      }
      const image = images.get(time) ?? { line, values: [time, ...counted.map(() => 0)] };
      checkLimit(
        context.name,
        images.set(time, image).size,
        LIMITS.heldRows,
        'or more images',
        'Split it by time.',
      );
      // An image with no particle is a row of empty fields, and counts as zero.
      if (!Number.isFinite(parseNumber(cells[size] ?? ''))) continue;
      image.values[1]++;
      const chances = classes.map((index) => parseNumber(cells[index] ?? '') || 0);
      if (Math.max(...chances) > 0) image.values[2 + chances.indexOf(Math.max(...chances))]++;
    }
    yield* [...images.values()].sort((a, b) => a.values[0] - b.values[0]);
  };
  const columns = [
    { name: 'time', unit: 's since 1970', source: clock.stated.source },
    ...counted.map((name) => ({ name, unit: 'per image', source: name })),
  ];
  return { format: 'silcam', records: { columns, rows } };
}
