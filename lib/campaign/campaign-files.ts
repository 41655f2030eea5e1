import { PointTable } from '#lib/formats/point-table';
import { InputError } from '#lib/input-error';
import { DocumentError, type Path, refuse } from '#lib/schema/problems';
import type { CampaignSettings } from './campaign-schema.js';

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** The content of each file that a campaign names, under the name as written. */
export type CampaignFiles = ReadonlyMap<string, Uint8Array>;

/** Reads every file that the settings name. An InputError from `read` is reported at the place that names it. */
export async function gatherFiles(
  settings: CampaignSettings,
  read: (name: string) => Promise<Uint8Array>,
): Promise<CampaignFiles> {
  const { area, fields, simulation } = settings;
  const uses: [Path, unknown][] = [
    [['area', 'boundary'], area.boundary],
    ...area.keepOut.map((polygon, k): [Path, unknown] => [['area', 'keepOut', k], polygon]),
    ...Object.entries(fields).map(([name, { prior }]): [Path, unknown] => [['fields', name, 'prior'], prior]),
    ...Object.entries(simulation.truth).map(([name, truth]): [Path, unknown] => [
      ['simulation', 'truth', name],
      truth,
    ]),
  ];
  const files = new Map<string, Uint8Array>();
  for (const [path, use] of uses) {
    const file: unknown = Reflect.get(Object(use), 'file');
    if (typeof file !== 'string' || files.has(file)) continue;
    files.set(file, await read(file).catch((error: unknown) => rethrowAt([...path, 'file'], error)));
  }
  return files;
}

/** Runs `use` on a named table, and reports its faults at the place that names it. */
export function readTable<T>(
  files: CampaignFiles,
  path: Path,
  file: string,
  use: (table: PointTable) => T,
): T {
  const bytes = files.get(file) ?? refuse([...path, 'file'], `${file} was not supplied.`);
  try {
    return use(new PointTable(file, bytes));
  } catch (error) {
    return rethrowAt([...path, 'file'], error);
  }
}

function rethrowAt(path: Path, error: unknown): never {
  if (error instanceof InputError && !(error instanceof DocumentError)) refuse(path, error.message);
  throw error;
}
