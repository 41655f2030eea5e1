import { openSync, readSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ByteSource } from '#lib/data/formats/byte-source';
import { InputError, messageOf } from '#lib/core/input-error';
import { errorCode } from '#runtime/system/files';

/** A file on disk, which stays open until the command ends. */
export function fileSource(path: string, onRead?: (share: number) => void): ByteSource {
  const { size, descriptor } = readingFile(path, () => {
    const info = statSync(path);
    if (!info.isFile()) throw new Error('it is not a file');
    return { size: info.size, descriptor: openSync(path, 'r') };
  });
  return {
    name: path,
    size,
    read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      onRead?.(Math.min(1, (offset + bytes.length) / size));
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    },
    sibling(name) {
      const other = join(dirname(path), name);
      return statSync(other, { throwIfNoEntry: false })?.isFile() ? fileSource(other) : undefined;
    },
  };
}

export function readingFile<Result>(path: string, act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    const cause = errorCode(error) === 'ENOENT' ? 'there is no such file. Check the path' : messageOf(error);
    throw new InputError(`Cannot read ${path}: ${cause}.`);
  }
}
