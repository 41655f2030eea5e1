import { InputError, messageOf } from '#lib/core/input-error';
import type { Contents } from './data-file.js';
import { readFeatures } from './outlines/geojson.js';
import { readQgcPlan } from './outlines/qgc-plan.js';
import type { ReadContext } from './read-options.js';
import { valuesSheet } from './table/values-sheet.js';
import { unknownFormat } from './unknown-formats.js';

/** A string, which stays. Then Python's numbers that are none, a comment, a code fence and a last comma. */
const LAPSES = /"[^"\\]*(?:\\.[^"\\]*)*"?|NaN|-?Infinity|(?:\/\/|#|```).*|,(?=\s*[\]}])/g;

/** GeoJSON, a QGroundControl plan, or a table from ERDDAP. */
export async function readJson(text: string, context: ReadContext): Promise<Contents> {
  const root = parseJson(context.name, text);
  const member = (owner: unknown, key: string): unknown =>
    typeof owner === 'object' && owner ? Reflect.get(owner, key) : undefined;
  if (member(root, 'fileType') === 'Plan' || Array.isArray(member(member(root, 'mission'), 'items')))
    return readQgcPlan(root, context);
  const [names, units, rows] = ['columnNames', 'columnUnits', 'rows'].map((key) =>
    member(member(root, 'table'), key),
  );
  if (Array.isArray(names) && Array.isArray(rows) && rows.every(Array.isArray)) {
    const headings = names.map((name, k) => {
      const unit = member(units, String(k));
      return typeof unit === 'string' && unit ? `${String(name)} (${unit})` : String(name);
    });
    return { format: 'erddap-json', records: valuesSheet(context, headings, rows) };
  }
  if (member(root, 'type') === undefined) throw unknownFormat(context.name, ': it is JSON, but no GeoJSON');
  return readFeatures('geojson', root, undefined, context);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    try {
      return JSON.parse(text.replace(LAPSES, mended));
    } catch (error) {
      throw new InputError(
        `${file} is not valid JSON (${messageOf(error)}). Correct it, or export it again.`,
      );
    }
  }
}

/** Spaces keep an error's position true. */
function mended(lapse: string): string {
  if (lapse.startsWith('"')) return lapse;
  return /^(NaN|-?Infinity)$/.test(lapse) ? 'null' : ' '.repeat(lapse.length);
}
