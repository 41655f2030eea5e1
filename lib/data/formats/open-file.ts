import { concatBytes } from '#lib/core/bytes/byte-writer';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { isTlog } from '#lib/protocols/mavlink/tlog';
import { InputError, messageOf } from '#lib/core/input-error';
import { baseName, type ByteSource, type Folder } from './byte-source.js';
import { openArchive, plainChunks, unpacked, wholeBytes } from './compression.js';
import type { Contents, DataFile, Row } from './data-file.js';
import { decodeText, textLines } from './decode-text.js';
import { optionHint, type ReadContext, type ReadOptions } from './read-options.js';
import { readSheet } from './table/read-sheet.js';
import { headerlessSheet } from './table/headerless.js';
import { delimitedSheet, unwrapped } from './table/delimited.js';
import { refuseKnownKind, unknownFormat } from './unknown-formats.js';

/** A file is recognised from about this many of its first bytes. */
const HEAD_BYTES = 64 * 1024;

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
    const contents = await read(context);
    const { records } = contents;
    const rows = function* (): Generator<Row> {
      try {
        yield* records?.rows() ?? [];
      } catch (error) {
        throw asInputError(name, error);
      }
    };
    return { ...contents, records: records && { ...records, rows }, ...context };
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
  if (magic === '\0\0\x27\n')
    return (await import('./outlines/shapefile.js')).readShapefile(unpacked(source), context);
  if (magic === 'SQLi' && head[15] === 0)
    return (await import('./instruments/rsk.js')).readRsk(unpacked(source), context);
  refuseKnownKind(name, head);
  if (new FrameReader().push(head).length > 0)
    return (await import('./instruments/imc-log.js')).readImcLog(source, context);
  if (isTlog(head)) return (await import('./instruments/tlog.js')).readTlog(source, context);

  const start = decodeText(head).trimStart().replaceAll('\xa0', ' ');
  const lines = (): Iterable<string> => textLines(name, plainChunks(source));
  const text = (): string => decodeText(wholeBytes(unpacked(source)));
  if (start.slice(0, 4096).split('\0').length > 3) throw unknownFormat(name);
  if (/^((\/\/|#|```).*\n\s*)*\{\s*"/.test(start.slice(0, 1000)) || start.startsWith('{'))
    return (await import('./json.js')).readJson(text(), context);
  if (/^(?=<)[^]*<mission-def/.test(start))
    return (await import('./outlines/mission.js')).readMission(text(), context);
  if (/^(?=<)[^]*<(\w+:)?kml/.test(start))
    return (await import('./outlines/kml.js')).readKml(text(), context);
  if (/^(?=<)[^]*<(\w+:)?gpx/.test(start))
    return (await import('./outlines/gpx.js')).readGpx(text(), context);
  if (/^(#.*\n\s*)*QGC WPL/.test(start.slice(0, 1000)))
    return (await import('./outlines/mission-planner.js')).readWaypoints(text(), context);
  if (/^#\s?saved\sby\s(Mission|APM)\sPlanner/i.test(start) || /\.(poly|fen)$/i.test(name))
    return (await import('./outlines/mission-planner.js')).readPoly(text(), context);
  if (/^ncols\s+\d/im.test(start.slice(0, 1000)))
    return (await import('./raster/esri-ascii.js')).readEsriAscii(source, lines(), context);
  if (/^[*#]/.test(start) && /^# name \d+ =/m.test(start))
    return (await import('./instruments/cnv.js')).readCnv(lines, context);
  if (/^.{0,60}\$[A-Z]{2}(RMC|GGA|GLL),/m.test(start))
    return (await import('./instruments/nmea.js')).readNmea(lines, context);
  const rows = start.startsWith('"') ? unwrapped(lines) : lines;
  const sheet = start.startsWith('<')
    ? undefined
    : (delimitedSheet(name, rows) ?? headerlessSheet(context, rows));
  if (!sheet)
    throw unknownFormat(
      name,
      start.startsWith('<') ? ': it is XML of another kind' : ', or lacks headings such as "lat,lon"',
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
  return recogniseMember(archive.open(only), context);
}

function recogniseMember(inner: ByteSource, context: ReadContext): Promise<Contents> {
  if (inner.size > 0 && String.fromCharCode(...headOf(inner).subarray(0, 2)) === 'PK')
    throw new InputError(`${context.name} holds another archive. Unpack it first.`);
  return recognise(inner, context);
}

async function recogniseFolder(folder: Folder, context: ReadContext): Promise<Contents> {
  const find = (pattern: RegExp): string | undefined =>
    folder.names.find((name) => pattern.test(baseName(name)));
  const log = find(/^Data\.lsf(\.gz)?$/i);
  if (log) return recogniseMember(folder.open(log), context);
  const shapefiles = folder.names.filter((name) => /\.shp$/i.test(name));
  const { sheet } = context.options;
  const layers = shapefiles.filter(
    (name) => shapefiles.length === 1 || baseName(name).slice(0, -4) === sheet,
  );
  if (shapefiles.length > 0 && layers.length !== 1)
    throw new InputError(
      `${context.name} holds several shapefiles: ${shapefiles.map((name) => baseName(name).slice(0, -4)).join(', ')}. Choose one with ${optionHint('sheet', 'NAME')}.`,
    );
  // Ruskin exports a logger's readings beside its events and settings.
  const only = layers.at(0) ?? (find(/_metadata\.txt$/) && find(/_data\.txt$/));
  if (only) return recogniseMember(folder.open(only), context);
  const { readNeptusFolder } = await import('./instruments/neptus-export.js');
  return readNeptusFolder(folder, context);
}
