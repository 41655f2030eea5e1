import { openSync, readSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ByteSource } from '#lib/formats/byte-source';
import type { DataFile } from '#lib/formats/data-file';
import { openDataFile } from '#lib/formats/open-file';
import type { ReadOptions } from '#lib/formats/read-options';
import { InputError, messageOf } from '#lib/input-error';
import { errorCode } from '#runtime/system/files';

/** Any supported file, or a folder that holds a log or a Neptus export. */
export function openInput(path: string, options: ReadOptions = {}): Promise<DataFile> {
  return openDataFile(fileSource(path), options);
}

/** A file on disk, which stays open until the command ends. `onRead` is told how far each read reaches. */
export function fileSource(path: string, onRead?: (share: number) => void): ByteSource {
  try {
    const info = statSync(path);
    if (!info.isFile()) throw new Error('it is not a file');
    const { size } = info;
    const descriptor = openSync(path, 'r');
    return {
      name: path,
      size,
      read(offset, length) {
        const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
        onRead?.((offset + bytes.length) / size);
        return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
      },
      sibling(name) {
        const other = join(dirname(path), name);
        return statSync(other, { throwIfNoEntry: false })?.isFile() ? fileSource(other) : undefined;
      },
    };
  } catch (error) {
    const cause = errorCode(error) === 'ENOENT' ? 'there is no such file. Check the path' : messageOf(error);
    throw new InputError(`Cannot read ${path}: ${cause}.`);
  }
}

export function printWarnings({ name, warnings }: DataFile): void {
  for (const warning of warnings) console.error(`${name}: ${warning}`);
}
