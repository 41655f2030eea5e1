import { parentPort, workerData } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { messageOf } from '#lib/core/input-error';
import { entryOf } from '#lib/core/maps';
import { vehicleOf } from '#lib/fleet/commanding/check-command';
import { type DefinedCampaign, keyOf, type PackedCampaign, unpack } from '#runtime/journal/open-definition';
import { inheritPlugins } from '#runtime/plugins/load-plugins';
import { createLog } from '#runtime/service/log';
import { giveWay } from '#runtime/work/jobs';
import type { Rehearse } from '#services/gateway/rehearse';
import { rehearsal } from './rehearsal.js';
import { type FromSea, PULSE, type RehearsalSettings, type ToSea } from './rehearsals.js';

giveWay();
inheritPlugins();
const { dataDirectory, logging, ports, keptUpAt } = workerData as RehearsalSettings & {
  keptUpAt: BigInt64Array;
};
const paces = new Map<string, number>();
const rehearse = rehearsal(
  dataDirectory,
  ({ name }) => paces.get(name) ?? 1,
  createLog('up', logging),
  ports,
);
const campaigns = new LRUCache<string, Promise<DefinedCampaign>>({ max: 4 });
const running = new Map<number, Awaited<ReturnType<Rehearse>>>();
const awaitingUrl = new Map<number, ((url: string | undefined) => void)[]>();
const tell = (message: FromSea): void => parentPort?.postMessage(message);

function open(packed: PackedCampaign, pace: number): Promise<DefinedCampaign> {
  paces.set(packed.name, pace);
  return entryOf<string, Promise<DefinedCampaign>>(campaigns, keyOf(packed), () => unpack(packed));
}

async function retune({ id, packed, vehicle, pace }: ToSea & { kind: 'retune' }): Promise<void> {
  const campaign = await open(packed, pace);
  running.get(id)?.retune(campaign, vehicleOf(campaign, { vehicle }));
}

async function start({ id, packed, vehicle, pace, token, isNew }: ToSea & { kind: 'start' }): Promise<void> {
  const campaign = await open(packed, pace);
  const played = await rehearse(campaign, vehicleOf(campaign, { vehicle }), {
    token,
    isNew,
    receiveSatellite: (message) => tell({ id, kind: 'satellite', message }),
    url: () =>
      new Promise((resolve) => {
        entryOf(awaitingUrl, id, () => []).push(resolve);
        tell({ id, kind: 'url' });
      }),
    isBehind: () => Date.now() - Number(Atomics.load(keptUpAt, 0)) > 3 * PULSE,
  });
  running.set(id, played);
  tell({ id, kind: 'started', links: played.links });
}

async function obey(message: ToSea): Promise<void> {
  const { id } = message;
  if (message.kind === 'start') await start(message);
  if (message.kind === 'retune') await retune(message);
  if (message.kind === 'mail') await running.get(id)?.carrier('', message.payload, message.flush);
  if (message.kind === 'url') awaitingUrl.get(id)?.shift()?.(message.url);
  if (message.kind !== 'stop') return;
  await running.get(id)?.close();
  running.delete(id);
  tell({ id, kind: 'ended' });
}

parentPort?.on(
  'message',
  (message: ToSea) =>
    void obey(message).catch((error: unknown) =>
      tell({ id: message.id, kind: 'ended', error: messageOf(error) }),
    ),
);
