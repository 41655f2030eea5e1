// `up` and `onboard` read the campaign file first. With these, they resume a campaign whose plug-in they were not given.
import { existsSync, readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { name } from '#lib/core/schema/values';
import { type Additions, mergeAdditions } from '#lib/planning/plugins/additions';
import { installedAdditions } from '#lib/planning/plugins/installed';
import type { Log } from '#runtime/service/log';
import { writeDurably } from '#runtime/system/files';

const fileIn = (directory: string, campaign: string): string =>
  join(directory, 'plug-ins', `${campaign}.json`);

/** What is loaded, and besides that what the campaign of this document had when it last started. */
export function additionsToResume(document: unknown, directoryOf: (campaign: string) => string): Additions {
  const campaign = name.safeParse(Reflect.get(Object(document), 'name')).data;
  const file = campaign && fileIn(directoryOf(campaign), campaign);
  const kept = file && existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Additions) : {};
  return mergeAdditions(installedAdditions(), kept);
}

export async function keepPlugins(directory: string, campaign: Campaign, log: Log): Promise<void> {
  const { strategies, criteria, kernels } = campaign.additions;
  if (strategies.length + criteria.length + kernels.length === 0) return;
  const installed = installedAdditions();
  const loaded = [...installed.strategies, ...installed.criteria];
  for (const { name, plugin } of [...strategies, ...criteria])
    if (!loaded.some((routine) => routine.name === name))
      log.warn(`The plug-in ${plugin} was not given with --plugin. A vehicle that needs ${name} will hold.`);
  const file = fileIn(directory, campaign.name);
  await mkdir(dirname(file), { recursive: true });
  await writeDurably(file, JSON.stringify(campaign.additions));
}
