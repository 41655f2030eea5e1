// A campaign keeps, among its files, the description of each part of a plug-in that it names. So once it is stored it
// opens anywhere, with or without the plug-in, and its maps keep their kernel.
import { refuse } from '#lib/core/schema/problems';
import { type Additions, namedBy, NO_ADDITIONS } from '#lib/planning/plugins/additions';
import type { CampaignFiles } from './campaign-files.js';
import type { CampaignSettings } from './campaign-schema.js';
import { termsOf } from './field-schema.js';

const KINDS = ['strategies', 'criteria', 'kernels', 'covariances'] as const;

const fileOf = (kind: keyof Additions): string => `<plug-in ${kind}>`;

/** Those that the settings name, which are also put among the files. */
export function keepAdditions(known: Additions, settings: CampaignSettings, files: CampaignFiles): Additions {
  const strategies = [
    ...settings.vehicles.map(({ strategy }) => strategy),
    ...Object.values(settings.study?.strategies ?? {}),
  ];
  const kernels = Object.values(settings.fields)
    .flatMap(termsOf)
    .flatMap(({ kernel, timeKernel }): string[] => [kernel, timeKernel]);
  const used = {
    ...namedBy(known, strategies),
    kernels: known.kernels.filter(({ name }) => kernels.includes(name)),
    covariances: known.covariances.filter(({ name }) =>
      Object.values(settings.fields).some(
        ({ covariance }) => Reflect.get(Object(covariance), 'name') === name,
      ),
    ),
  };
  for (const kind of KINDS) {
    if (files.has(fileOf(kind))) refuse([], `A file cannot be called ${fileOf(kind)}. Rename it.`);
    if (used[kind].length > 0) files.set(fileOf(kind), new TextEncoder().encode(JSON.stringify(used[kind])));
  }
  return used;
}

/** `read` gives a stored campaign's file, if it has one of that name. */
export async function keptAdditions(
  read: (name: string) => Promise<Uint8Array> | Uint8Array | undefined,
): Promise<Additions> {
  const kept = { ...NO_ADDITIONS };
  for (const kind of KINDS) {
    const bytes = await read(fileOf(kind));
    if (bytes) Object.assign(kept, { [kind]: JSON.parse(new TextDecoder().decode(bytes)) as unknown });
  }
  return kept;
}

/** Strategies and criteria run as they are loaded, so a change in these files is no change of settings. */
export function describesRoutines(file: string): boolean {
  return file === fileOf('strategies') || file === fileOf('criteria');
}
