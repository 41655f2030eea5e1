import type { ByteSource } from '../byte-source.js';
import type { Contents } from '../data-file.js';
import { isNeptusExport, readNeptusFile } from '../instruments/neptus-export.js';
import { isSilcam, readSilcam } from '../instruments/silcam.js';
import { quantityMeant } from '../meaning/identify.js';
import type { Projection } from '../raster/degrees.js';
import { take } from '../take.js';
import type { ReadContext } from '../read-options.js';
import type { Sheet } from './sheet.js';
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
  const exported = exportedTable(context, sheet);
  return { format, records: exported ?? tableRecords(context, sheet, await projectionOf(sheet, context)) };
}

/** That of the option, or of an EPSG code in the headings or above them. */
async function projectionOf(
  { headings, whole }: Sheet,
  { name, options }: ReadContext,
): Promise<Projection | undefined> {
  const above = whole ? take(whole.rows(), Math.floor(whole.line)).flatMap(({ cells }) => cells) : [];
  const isProjected = headings.some((heading) => quantityMeant(heading) === 'easting');
  const code = isProjected ? /EPSG\W{0,3}(\d{4,6})/i.exec([...headings, ...above].join(' '))?.[1] : undefined;
  const crs = options.crs ?? code;
  return crs === undefined ? undefined : (await import('../raster/projection.js')).openProjection(name, crs);
}
