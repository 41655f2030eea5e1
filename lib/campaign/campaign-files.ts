import { bytesSource } from '#lib/formats/byte-source';
import type { DataFile } from '#lib/formats/data-file';
import { asInputError, openDataFile } from '#lib/formats/open-file';
import { InputError } from '#lib/input-error';
import { DocumentError, type Path, refuse } from '#lib/schema/problems';
import type { FileReference } from './common-schema.js';

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** The content of each file that a campaign names, under the name as written. */
export class CampaignFiles extends Map<string, Uint8Array> {
  private readonly opened = new Map<string, DataFile>();

  /** What the readers assumed or left out, each with its file's name. */
  get warnings(): string[] {
    const all = [...this.opened.values()].flatMap(({ name, warnings }) =>
      [...warnings].map((warning) => `${name}: ${warning}`),
    );
    return [...new Set(all)];
  }

  async open(reference: FileReference, read: (name: string) => Promise<Uint8Array>): Promise<void> {
    const { file } = reference;
    const bytes = this.get(file) ?? (await read(file));
    this.set(file, bytes);
    if (!this.opened.has(keyOf(reference)))
      this.opened.set(keyOf(reference), await openDataFile(bytesSource(file, bytes), reference));
  }

  /** Runs `read` on a named file, and reports its faults at the place that names it. */
  use<T>(path: Path, reference: FileReference, read: (file: DataFile) => T): T {
    const file =
      this.opened.get(keyOf(reference)) ?? refuse([...path, 'file'], `${reference.file} was not supplied.`);
    try {
      return read(file);
    } catch (error) {
      return rethrowAt([...path, 'file'], asInputError(file.name, error));
    }
  }
}

/** Opens the file of every `{ file: NAME }` in the settings. An InputError is reported at the place that names it. */
export async function gatherFiles(
  settings: object,
  read: (name: string) => Promise<Uint8Array>,
): Promise<CampaignFiles> {
  const files = new CampaignFiles();
  for (const [path, reference] of referencesIn(settings, []))
    await files.open(reference, read).catch((error: unknown) => rethrowAt([...path, 'file'], error));
  return files;
}

function* referencesIn(value: unknown, path: Path): Generator<[Path, FileReference]> {
  if (typeof value !== 'object' || value === null) return;
  if (typeof Reflect.get(value, 'file') === 'string') return yield [path, value as FileReference];
  for (const [key, inner] of Object.entries(value))
    yield* referencesIn(inner, [...path, Array.isArray(value) ? Number(key) : key]);
}

function keyOf({ file, crs, columns, dates, decimal, sheet, variable }: FileReference): string {
  return JSON.stringify([file, crs, columns, dates, decimal, sheet, variable]);
}

function rethrowAt(path: Path, error: unknown): never {
  if (error instanceof InputError && !(error instanceof DocumentError)) refuse(path, error.message);
  throw error;
}
