import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { DataFile } from '#lib/data/formats/data-file';
import { openDataFile, openDataFolder } from '#lib/data/formats/open-file';
import type { ReadOptions } from '#lib/data/formats/read-options';
import { fileSource, readingFile } from './file-source.js';
import type { ReadFlags } from './read-options.js';

/** Any supported file, or a folder that holds a log or a Neptus export. `onRead` is told how far each read reaches. */
export function openInput(
  path: string,
  flags: ReadFlags & Pick<ReadOptions, 'vehicleWith' | 'boatWith'> = {},
  onRead?: (share: number) => void,
): Promise<DataFile> {
  const options = {
    columns: flags.column,
    units: flags.unit,
    ...flags,
    imcXml: flags.imcXml === undefined ? undefined : fileSource(flags.imcXml),
  };
  const names = readingFile(path, () =>
    statSync(path).isDirectory() ? readdirSync(path).sort() : undefined,
  );
  if (!names) return openDataFile(fileSource(path, onRead), options);
  return openDataFolder(path, { names, open: (name) => fileSource(join(path, name), onRead) }, options);
}

export function printWarnings({ name, warnings }: DataFile): void {
  for (const warning of warnings) console.error(`${name}: ${warning}`);
}
