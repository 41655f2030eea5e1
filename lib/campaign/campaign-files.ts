import { baseName, type ByteSource, bytesSource } from '#lib/data/formats/byte-source';
import type { DataFile } from '#lib/data/formats/data-file';
import { checkLimit } from '#lib/data/formats/limits';
import { asInputError, openDataFile } from '#lib/data/formats/open-file';
import { InputError } from '#lib/core/input-error';
import { type FileReference, fileKeys } from '#lib/core/schema/file-keys';
import { DocumentError, type Path, refuse } from '#lib/core/schema/problems';

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** Gives a file that a campaign names: its bytes, or a way to read parts of it. */
export type FileReader = (name: string) => Promise<Uint8Array | ByteSource>;

/** The content of each file that a campaign names, under the name as written. */
export class CampaignFiles extends Map<string, Uint8Array> {
  private readonly opened = new Map<string, DataFile>();
  /** NetCDF files that are too large to keep whole. Every use shares one opening, which notes what is read. */
  private readonly large = new Map<string, { path: Path; file: DataFile }>();

  /** What the readers assumed or left out, each with its file's name. */
  get warnings(): string[] {
    const all = [...this.opened.values()].flatMap(({ name, warnings }) =>
      [...warnings].map((warning) => `${name}: ${warning}`),
    );
    return [...new Set(all)];
  }

  async open(path: Path, reference: FileReference, read: FileReader): Promise<void> {
    const { file: name } = reference;
    const known = this.opened.get(keyOf(reference)) ?? this.large.get(name)?.file;
    if (known) return void this.opened.set(keyOf(reference), known);
    const content = this.get(name) ?? (await read(name));
    const source = content instanceof Uint8Array ? bytesSource(name, content) : { ...content, name };
    if (source.size <= MAX_FILE_BYTES) {
      // From the bytes alone, as the services will read it.
      const bytes = source.read(0, source.size);
      const sibling = await this.set(name, bytes).companionsOf(name, read);
      this.opened.set(
        keyOf(reference),
        await openDataFile({ ...bytesSource(name, bytes), sibling }, reference),
      );
      return;
    }
    const isNetcdf = /^CDF|^\x89HDF/.test(String.fromCharCode(...source.read(0, 4)));
    const file = isNetcdf ? await openDataFile(source, reference) : undefined;
    if (!file?.excerpt)
      return checkLimit(name, source.size, MAX_FILE_BYTES, 'bytes', 'Cut it to the area, or gzip it.');
    this.large.set(name, { path, file });
    this.opened.set(keyOf(reference), file);
  }

  /** A shapefile is several files, of which a campaign names one. The others are kept with it, if they are there. */
  private async companionsOf(name: string, read: FileReader): Promise<ByteSource['sibling']> {
    const found: ByteSource[] = [];
    for (const ending of /\.shp$/.test(name) ? ['prj', 'dbf'] : /\.SHP$/.test(name) ? ['PRJ', 'DBF'] : []) {
      const other = name.slice(0, -3) + ending;
      const known = this.get(other);
      // One that is not there is kept as empty, so that the services find what they ask for.
      this.set(other, known ?? new Uint8Array());
      try {
        const content = known ?? (await read(other));
        const source = content instanceof Uint8Array ? bytesSource(other, content) : content;
        if (source.size === 0 || source.size > MAX_FILE_BYTES) continue;
        const bytes = source.read(0, source.size);
        this.set(other, bytes);
        found.push(bytesSource(other, bytes));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
    return (wanted) => found.find((source) => baseName(source.name) === wanted);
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

  /** Once everything has been read, keeps of each large file the part that was. */
  keepExcerpts(): void {
    for (const [name, { path, file }] of this.large) {
      const bytes = file.excerpt?.() ?? new Uint8Array();
      if (bytes.length > MAX_FILE_BYTES)
        refuse(
          [...path, 'file'],
          `${name} has ${bytes.length} bytes over the area, and the limit is ${MAX_FILE_BYTES}. Keep fewer times, with ncks -d.`,
        );
      this.set(name, bytes);
    }
  }
}

/** Opens the file of every `{ file: NAME }` in the settings. An InputError is reported at the place that names it. */
export async function gatherFiles(settings: object, read: FileReader): Promise<CampaignFiles> {
  const files = new CampaignFiles();
  for (const [path, reference] of referencesIn(settings, []))
    await files.open(path, reference, read).catch((error: unknown) => rethrowAt([...path, 'file'], error));
  return files;
}

function referencesIn(value: unknown, path: Path): [Path, FileReference][] {
  if (typeof value !== 'object' || value === null) return [];
  if (typeof Reflect.get(value, 'file') === 'string') return [[path, value as FileReference]];
  return Object.entries(value).flatMap(([key, inner]) =>
    referencesIn(inner, [...path, Array.isArray(value) ? Number(key) : key]),
  );
}

function keyOf(reference: FileReference): string {
  return JSON.stringify(
    [...Object.keys(fileKeys), 'variable'].map((key): unknown => Reflect.get(reference, key)),
  );
}

function rethrowAt(path: Path, error: unknown): never {
  if (error instanceof InputError && !(error instanceof DocumentError)) refuse(path, error.message);
  throw error;
}
