import { Gunzip, unzipSync } from 'fflate';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { InputError, messageOf } from '#lib/core/input-error';
import { type ByteSource, bytesSource, chunksOf, type Folder } from './byte-source.js';
import { checkLimit, LIMITS } from './limits.js';

/** Small, since a chunk can unpack to a thousand times its size. */
const PACKED_CHUNK = 16 * 1024;

export function wholeBytes(source: ByteSource): Uint8Array {
  checkLimit(source.name, source.size, LIMITS.wholeBytes, 'bytes', 'Split it, or save its rows as CSV.');
  return source.read(0, source.size);
}

function isGzip(source: ByteSource): boolean {
  const [first, second] = source.read(0, 2);
  return first === 0x1f && second === 0x8b;
}

/** A file's bytes in order, unpacked if it is gzipped. With `onDamage`, the part before a fault is kept. */
export function* plainChunks(source: ByteSource, onDamage?: (cause: string) => void): Generator<Uint8Array> {
  if (!isGzip(source)) {
    yield* chunksOf(source);
    return;
  }
  const ready: Uint8Array[] = [];
  const gunzip = new Gunzip((chunk) => ready.push(chunk));
  const limit = Math.max(LIMITS.unpackedBytes / 4, LIMITS.gzipRatio * source.size);
  let total = 0;
  for (let offset = 0; offset < source.size + PACKED_CHUNK; offset += PACKED_CHUNK) {
    let fault: string | undefined;
    try {
      gunzip.push(source.read(offset, PACKED_CHUNK), offset >= source.size);
    } catch (error) {
      fault = messageOf(error);
    }
    for (const chunk of ready.splice(0)) {
      checkLimit(source.name, (total += chunk.length), limit, 'or more bytes unpacked', 'Unpack it first.');
      yield chunk;
    }
    if (fault === undefined) continue;
    if (!onDamage) throw new InputError(`${source.name} is cut short or damaged (${fault}). Copy it again.`);
    onDamage(fault);
    return;
  }
}

/** For formats that are not read from start to end. */
export function unpacked(source: ByteSource): ByteSource {
  if (!isGzip(source)) return source;
  const chunks: Uint8Array[] = [];
  let total = 0;
  for (const chunk of plainChunks(source)) {
    checkLimit(
      source.name,
      (total += chunk.length),
      LIMITS.wholeBytes,
      'or more bytes unpacked',
      'Unpack it first.',
    );
    chunks.push(chunk);
  }
  return { ...source, ...bytesSource(source.name, concatBytes(chunks)) };
}

/** A zip, whose entries are unpacked only in memory, and never beyond their stated sizes. */
export function openArchive(source: ByteSource): Folder & { bytes: Uint8Array } {
  const bytes = wholeBytes(source);
  const names: string[] = [];
  let [total, entries] = [0, 0];
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      total += originalSize;
      checkLimit(source.name, ++entries, LIMITS.archiveEntries, 'or more entries', 'Unpack it.');
      if (!/\/$|^__MACOSX\//.test(name)) names.push(name);
      return false;
    },
  });
  checkLimit(
    source.name,
    total,
    LIMITS.unpackedBytes,
    'bytes unpacked',
    'Unpack it, or save its rows as CSV.',
  );
  const open = (entry: string): ByteSource => ({
    ...bytesSource(
      `${source.name}/${entry}`,
      unzipSync(bytes, { filter: ({ name }) => name === entry })[entry],
    ),
    sibling(name) {
      const other = entry.replace(/[^/]*$/, () => name);
      return names.includes(other) ? open(other) : undefined;
    },
  });
  return { bytes, names, open };
}
