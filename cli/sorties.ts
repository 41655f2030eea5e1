import type { CheckView, SortieView } from '#lib/api/life-views';
import type { Page, VehicleView } from '#lib/api/views';
import { InputError } from '#lib/core/input-error';
import type { ConnectOptions } from './control-client.js';
import { DataClient } from './data-client.js';
import { textTable } from './text-table.js';

export type PassageOptions = ConnectOptions & { time?: string; reason?: string };

const pathOf = (vehicle: string, action: string): string =>
  `vehicles/${encodeURIComponent(vehicle)}/${action}`;

export async function check(
  named: string[],
  { json, ...options }: ConnectOptions & { json?: boolean },
): Promise<void> {
  const client = await DataClient.connect(options);
  const all = async (): Promise<string[]> =>
    (await client.json<Page<VehicleView>>('vehicles')).items.map(({ name }) => name);
  const checks = new Map<string, CheckView>();
  for (const vehicle of named.length > 0 ? named : await all())
    checks.set(vehicle, await client.json<CheckView>(pathOf(vehicle, 'check'), {}, 'POST'));
  if (checks.size === 0) throw new InputError(`${client.campaign} has no vehicle to check.`);
  console.log(
    json
      ? JSON.stringify(Object.fromEntries(checks))
      : Array.from(checks, ([vehicle, found]) => describe(vehicle, found)).join('\n\n'),
  );
  if ([...checks.values()].some(({ outcome }) => outcome === 'fail')) process.exitCode = 1;
}

export async function declare(
  passage: 'launch' | 'recover',
  vehicle: string,
  { time, reason, ...options }: PassageOptions,
): Promise<void> {
  const client = await DataClient.connect(options);
  const { check: found } = await client.json<VehicleView>(pathOf(vehicle, passage), {}, 'POST', {
    time,
    reason,
  });
  const sortie = (await sortiesOf(client)).findLast((each) => each.vehicle === vehicle);
  if (passage === 'launch' && found) console.error(describe(vehicle, found));
  if (passage === 'launch') console.log(`${vehicle} is launched, on sortie ${sortie?.number}.`);
  else
    console.log(
      `${vehicle} is recovered from sortie ${sortie?.number}, after ${sortie?.distance.toFixed(0)} m. Its control is manual.`,
    );
}

export function listSorties({ json, ...options }: ConnectOptions & { json?: boolean }): Promise<void> {
  return DataClient.use(options, async (client) => {
    const items = await sortiesOf(client);
    if (json) return console.log(JSON.stringify(items));
    if (items.length === 0) return console.error(`No vehicle of ${client.campaign} has been launched.`);
    const timeOf = (at: SortieView['recovery']): string => (at ? `${at.time.slice(0, 19)}Z` : '');
    const rows = items.map(({ number, vehicle, launch, recovery, distance, seconds }) => [
      ...[String(number), vehicle, timeOf(launch), timeOf(recovery)],
      ...[distance.toFixed(0), (seconds / 60).toFixed(0)],
    ]);
    console.log(textTable([['Sortie', 'Vehicle', 'Launched', 'Recovered', 'Metres', 'Minutes'], ...rows], 4));
  });
}

async function sortiesOf(client: DataClient): Promise<SortieView[]> {
  return (await client.json<Page<SortieView>>('sorties', { limit: '10000' })).items;
}

function describe(vehicle: string, { outcome, items }: CheckView): string {
  return `${vehicle}: ${outcome}\n${textTable(items.map((item) => ['', item.outcome, item.name, item.detail]))}`;
}
