import { concatBytes } from '#lib/core/bytes/byte-writer';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { isTlog } from '#lib/protocols/mavlink/tlog';
import { InputError, messageOf } from '#lib/core/input-error';
import { baseName, type ByteSource, type Folder } from './byte-source.js';
import { openArchive, plainChunks, unpacked, wholeBytes } from './compression.js';
import type { Contents, DataFile } from './data-file.js';
import { decodeText, textLines } from './decode-text.js';
import type { ReadContext, ReadOptions } from './read-options.js';
import { readSheet } from './table/read-sheet.js';
import { delimitedSheet } from './table/delimited.js';

/** A file is recognised from about this many of its first bytes. */
const HEAD_BYTES = 64 * 1024;
const SUPPORTED =
  'We read tables with a row of headings (text, xlsx or Parquet), NetCDF, GeoTIFF, ESRI ASCII, GeoJSON, KML, Sea-Bird .cnv, IMC logs, MAVLink .tlog and Neptus missions.';

/** Opens any supported file, which is recognised by its content. Readers are loaded only when they are needed. */
export function openDataFile(source: ByteSource, options: ReadOptions = {}): Promise<DataFile> {
  return opening(source.name, options, (context) => recognise(source, context));
}

export function openDataFolder(name: string, folder: Folder, options: ReadOptions = {}): Promise<DataFile> {
  return opening(name, options, (context) => recogniseFolder(folder, context));
}

/** Whatever a parser throws at a file's bytes is the file's fault. */
export function asInputError(file: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const cause = messageOf(error).includes('HDF5-DIAG')
    ? 'its HDF5 structure is cut short or corrupt'
    : messageOf(error);
  return new InputError(
    `${file} is damaged: ${cause.split('\n')[0].slice(0, 200).replace(/\.$/, '')}. Copy or export it again.`,
  );
}

async function opening(
  name: string,
  options: ReadOptions,
  read: (context: ReadContext) => Promise<Contents>,
): Promise<DataFile> {
  const context = { name, options, warnings: new Set<string>(), leftOut: new Map<string, string>() };
  try {
    return { ...(await read(context)), ...context };
  } catch (error) {
    throw asInputError(name, error);
  }
}

async function recognise(source: ByteSource, context: ReadContext): Promise<Contents> {
  const { name } = source;
  if (source.size === 0) throw new InputError(`${name} is empty. Copy or export it again.`);
  const head = headOf(source);
  const magic = String.fromCharCode(...head.subarray(0, 4));
  if (/^CDF[^ -~]|^\x89HDF/.test(magic))
    return (await import('./netcdf/netcdf.js')).readNetcdf(unpacked(source), context);
  if (/^(II[*+]\0|MM\0[*+])/.test(magic))
    return (await import('./raster/geotiff.js')).readGeotiff(unpacked(source), context);
  if (magic === 'PAR1' && head[4] < 0x20)
    return (await import('./table/parquet.js')).readParquet(unpacked(source), context);
  if (/^PK[^ -~]{2}/.test(magic)) return recogniseArchive(unpacked(source), context);
  if (magic === '\xd0\xcf\x11\xe0')
    throw new InputError(
      `${name} is an old .xls workbook, or has a password. Save it as xlsx or CSV, without one.`,
    );
  if (new FrameReader().push(head).length > 0)
    return (await import('./instruments/imc-log.js')).readImcLog(source, context);
  if (isTlog(head)) return (await import('./instruments/tlog.js')).readTlog(source, context);

  const start = decodeText(head).trimStart();
  const lines = (): Iterable<string> => textLines(name, plainChunks(source));
  const text = (): string => decodeText(wholeBytes(unpacked(source)));
  if (start.slice(0, 4096).split('\0').length > 3)
    throw new InputError(`${name} is not in a format that we know. ${SUPPORTED}`);
  if (/^((\/\/|#|```).*\n\s*)*\{\s*"/.test(start.slice(0, 1000)) || start.startsWith('{'))
    return (await import('./outlines/geojson.js')).readGeojson(text(), context);
  if (/^(?=<)[^]*<mission-def/.test(start))
    return (await import('./outlines/mission.js')).readMission(text(), context);
  if (/^(?=<)[^]*<(\w+:)?kml/.test(start))
    return (await import('./outlines/kml.js')).readKml(text(), context);
  if (/^ncols\s+\d/im.test(start.slice(0, 1000)))
    return (await import('./raster/esri-ascii.js')).readEsriAscii(source, lines(), context);
  if (/^[*#]/.test(start) && /^# name \d+ =/m.test(start))
    return (await import('./instruments/cnv.js')).readCnv(lines, context);
  const sheet = start.startsWith('<') ? undefined : delimitedSheet(name, lines);
  if (!sheet)
    throw new InputError(
      `${name} is not in a format that we know, or lacks headings such as "lat,lon". ${SUPPORTED}`,
    );
  return readSheet('csv', sheet, source, context);
}

function headOf(source: ByteSource): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (const chunk of plainChunks(source, () => undefined)) {
    chunks.push(chunk.subarray(0, HEAD_BYTES));
    if ((size += chunk.length) >= HEAD_BYTES) break;
  }
  if (size === 0) throw new InputError(`${source.name} unpacks to nothing. Copy it again.`);
  return concatBytes(chunks);
}

async function recogniseArchive(source: ByteSource, context: ReadContext): Promise<Contents> {
  const archive = openArchive(source);
  if (archive.names.includes('xl/workbook.xml')) {
    const sheet = await (await import('./table/workbook.js')).workbookSheet(archive.bytes, context);
    return readSheet('xlsx', sheet, source, context);
  }
  const document = [/\.nmis$/i, /^doc\.kml$/i, /\.kml$/i]
    .flatMap((pattern) => archive.names.filter((name) => pattern.test(name)))
    .at(0);
  const only = document ?? (archive.names.length === 1 ? archive.names[0] : undefined);
  if (only === undefined) return recogniseFolder(archive, context);
  const inner = archive.open(only);
  if (String.fromCharCode(...headOf(inner).subarray(0, 2)) === 'PK')
    throw new InputError(`${source.name} holds another archive. Unpack it first.`);
  return recognise(inner, context);
}

async function recogniseFolder(folder: Folder, context: ReadContext): Promise<Contents> {
  const find = (pattern: RegExp): string | undefined =>
    folder.names.find((name) => pattern.test(baseName(name)));
  const log = find(/^Data\.lsf(\.gz)?$/i);
  if (log) return recognise(folder.open(log), context);
  const { readNeptusFolder } = await import('./instruments/neptus-export.js');
  return readNeptusFolder(folder, context);
}
