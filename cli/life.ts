import { basename } from 'node:path';
import { createInterface } from 'node:readline/promises';
import type { CampaignView, Page, VehicleView } from '#lib/api/views';
import { InputError, messageOf } from '#lib/core/input-error';
import { suggestion } from '#lib/core/schema/strict-object';
import type { ConnectOptions } from './control-client.js';
import { DataClient } from './data-client.js';

export type Forcing = ConnectOptions & { force?: boolean };
export type ContinueOptions = ConnectOptions & { forecast?: string[] };

export function finish({ force, ...options }: Forcing): Promise<void> {
  return DataClient.use(options, async (client) => {
    await client.json('finish', {}, 'POST', { force }).catch(withFlag);
    console.log(`${client.campaign} is finished. It can still be read, exported and given logs.`);
    for (const { name, held } of await vehiclesOf(client))
      if (held) console.error(`${name} stays connected until it has confirmed its stop or abort.`);
  });
}

export function reopen(options: ConnectOptions): Promise<void> {
  return DataClient.use(options, async (client) => {
    await client.json('reopen', {}, 'POST');
    console.log(`${client.campaign} is open.`);
    await tellOfVehicles(client);
  });
}

export function continueCampaign({ forecast = [], ...options }: ContinueOptions): Promise<void> {
  return DataClient.use(options, async (client) => {
    const { fields, document } = await client.json<CampaignView>('');
    const names = fields.map(({ name }) => name);
    const forecasts: Record<string, object> = {};
    for (const given of forecast) {
      const [, named, path] = /^(?:([^=/\\]+)=)?(.*)$/s.exec(given) as (string | undefined)[];
      const field = named ?? (names.length === 1 ? names[0] : undefined);
      if (field === undefined || !names.includes(field))
        throw new InputError(
          `--forecast: say which field it is of, as FIELD=FILE. ${suggestion(field, names)}`,
        );
      const { prior } = (document as { fields: Record<string, { prior?: unknown }> }).fields[field];
      // The new file is read as the last was, but for its own day.
      const reading =
        typeof prior === 'object' && prior && 'file' in prior ? { ...prior, time: undefined } : {};
      forecasts[field] = { ...reading, file: await client.upload(path ?? '', basename(path ?? '')) };
    }
    const { warnings } = await client.json<CampaignView>('continue', {}, 'POST', { forecasts });
    for (const warning of warnings) console.error(`warning: ${warning}`);
    console.log(
      `${client.campaign} goes on${forecast.length > 0 ? ' with its new forecast' : ''}. Its readings and fits stay, and each vehicle has a whole budget.`,
    );
    await tellOfVehicles(client);
  });
}

export function take(vehicle: string, { force, ...options }: Forcing): Promise<void> {
  return DataClient.use(options, async (client) => {
    const path = `vehicles/${encodeURIComponent(vehicle)}/take`;
    const { aborted } = await client.json<VehicleView>(path, {}, 'POST', { force }).catch(withFlag);
    console.log(
      `${client.campaign} holds ${vehicle}.${aborted ? ' It is aborted, until an operator releases that.' : ''}`,
    );
  });
}

export async function deleteCampaign({
  confirm,
  ...options
}: ConnectOptions & { campaign: string; confirm?: string }): Promise<void> {
  const { campaign } = options;
  await DataClient.use(options, async (client) => {
    const { finishedAt } = await client.json<CampaignView>('');
    if (!finishedAt)
      throw new InputError(`${campaign} is not finished. Run "halocline finish ${campaign}" first.`);
    await client.send('', { confirm: confirm ?? (await askName(campaign)) }, 'DELETE');
    console.log(`${campaign} was deleted.`);
  });
}

async function askName(campaign: string): Promise<string> {
  if (!process.stdin.isTTY)
    throw new InputError(`This deletes all the data of ${campaign} for good. Add --confirm ${campaign}.`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal
    .question(`This deletes all the data of ${campaign} for good. Type its name: `)
    .catch(() => '');
  terminal.close();
  if (answer.trim() !== campaign) throw new InputError('That is not its name, so nothing was deleted.');
  return campaign;
}

async function vehiclesOf(client: DataClient): Promise<VehicleView[]> {
  return (await client.json<Page<VehicleView>>('vehicles')).items;
}

async function tellOfVehicles(client: DataClient): Promise<void> {
  for (const { name, holder, aborted } of await vehiclesOf(client)) {
    if (holder)
      console.error(
        `${name} is held by ${holder.campaign}. To take it over: halocline take ${name} --campaign ${client.campaign}`,
      );
    else if (aborted) console.error(`${name} is still aborted.`);
  }
}

function withFlag(error: unknown): never {
  throw new InputError(messageOf(error).replace(/or force the \w+\.$/, 'or add --force.'));
}
