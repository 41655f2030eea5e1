import type { ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import { isNeptusExport, readNeptusFile } from '../instruments/neptus-export.js';
import { isSilcam, readSilcam } from '../instruments/silcam.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from './delimited.js';
import { exportedTable } from './exported-table.js';
import { isNumber } from './numbers.js';
import { tableRecords } from './table-records.js';

/** Tells the kinds of table apart by their headings. */
export async function readSheet(
  format: string,
  sheet: Sheet,
  source: ByteSource,
  context: ReadContext,
): Promise<Contents> {
  if (sheet.headings.slice(1).every((heading) => !heading || isNumber(heading)))
    return (await import('../raster/matrix.js')).readMatrix(sheet, context);
  if (isNeptusExport(sheet)) return readNeptusFile(source, sheet, context);
  if (isSilcam(sheet)) return readSilcam(sheet, context);
  return { format, records: exportedTable(context, sheet) ?? tableRecords(context, sheet) };
}
