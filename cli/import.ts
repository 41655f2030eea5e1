import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { type ImportView, MAX_IMPORT_BATCH } from '#lib/api/import-view';
import type { CampaignView, Page, VehicleView } from '#lib/api/views';
import { type ObservationOptions, readObservations } from '#lib/data/formats/observations';
import { asInputError } from '#lib/data/formats/open-file';
import { Track } from '#lib/data/formats/track';
import { InputError, messageOf } from '#lib/core/input-error';
import { type Boat, boatAmong, boatsIn } from '#lib/links/mavlink/campaign-boats';
import { encodeReadings } from '#runtime/journal/readings-codec';
import { type ConnectOptions, ControlClient } from './control-client.js';
import { openInput, printWarnings } from './open-input.js';
import { progressBar } from './progress.js';
import type { ReadFlags } from './read-options.js';
import { SkippedRows } from '#lib/data/formats/skipped-rows';

export type ImportOptions = ReadFlags & ConnectOptions & { time?: number; track?: string; json?: boolean };

const POLL_EVERY = 100;
const AT_ONCE = 8;

/** Stages a file's readings with the running control service, and commits them once the whole file has been read. */
export async function importFile(path: string, options: ImportOptions): Promise<void> {
  let share = 0;
  let vehicles: VehicleView[] = [];
  // A vehicle's log must not become a second platform, under the name that it announces.
  const vehicleWith = (id: number): string | undefined => {
    const owners = vehicles.filter(({ imcId }) => imcId === id);
    return owners.length === 1 ? owners[0].name : undefined;
  };
  let boats: Boat[] = [];
  const boatWith = (id: number): Boat | undefined => boatAmong(boats, id);
  const file = await openInput(path, { ...options, vehicleWith, boatWith }, (reached) => (share = reached));
  const track =
    options.track === undefined ? undefined : Track.of(await openInput(options.track), options.fixGap);
  const client = await ControlClient.connect(options);
  const campaign = await client.request<CampaignView>(
    'GET',
    `campaigns/${encodeURIComponent(await client.campaignName())}`,
  );
  vehicles = (
    await client.request<Page<VehicleView>>(
      'GET',
      `campaigns/${encodeURIComponent(campaign.name)}/vehicles?limit=500`,
    )
  ).items;
  boats = boatsIn(campaign.document, options.platform);
  const skipped = new SkippedRows();
  const reading: ObservationOptions = {
    time: options.time,
    track,
    fields: campaign.fields.map(({ name }) => name),
    near: campaign.area.boundary[0],
    onSkip: skipped.add,
  };

  const imports = `campaigns/${encodeURIComponent(campaign.name)}/imports`;
  const own = `${imports}/${(await client.request<ImportView>('POST', imports)).id}`;
  let [batches, total] = [0, 0];
  const sending: Promise<unknown>[] = [];
  try {
    const showReading = progressBar('Reading, per cent', 100);
    for (const items of batchesOf(readObservations(file, reading))) {
      // To the millisecond, as in JSON.
      for (const item of items) item.time = Math.round(item.time * 1000) / 1000;
      const body = encodeReadings({ items, replaces: [], source: '' });
      // The server checks and stages some while the next is read.
      if (sending.length === AT_ONCE) await sending.shift();
      const sent = client.request('PUT', `${own}/batches/${batches++}/protobuf`, body);
      sent.catch(() => undefined);
      sending.push(sent);
      await setImmediate();
      total += items.length;
      showReading(Math.floor(99 * share));
    }
    await Promise.all(sending);
    if (total === 0)
      throw new InputError(
        [`${path} gives no readings.`, ...skipped.describe().map((line) => `Skipped ${line}`)].join(' '),
      );
    showReading(100);
  } catch (error) {
    await Promise.allSettled(sending);
    await client.request('DELETE', own).catch(() => undefined);
    throw new InputError(`${asInputError(path, error).message} Nothing was imported.`);
  }
  printWarnings(file);
  report(await commit(client, own, batches, total), total, skipped, options.json ?? false);
}

function* batchesOf<Item>(items: Iterable<Item>): Generator<Item[]> {
  const batch: Item[] = [];
  for (const item of items) if (batch.push(item) === MAX_IMPORT_BATCH) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}

async function commit(
  client: ControlClient,
  path: string,
  batches: number,
  total: number,
): Promise<ImportView> {
  const show = progressBar('Storing', total);
  try {
    let state = await client.request<ImportView>('POST', `${path}/commit`, { batches });
    while (state.state !== 'done') {
      await sleep(POLL_EVERY);
      state = await client.request<ImportView>('GET', path);
      show(state.stored + state.duplicates);
    }
    return state;
  } catch (error) {
    throw new InputError(
      `${messageOf(error)} An import that was committed completes when it runs again. It is safe to repeat this one.`,
    );
  }
}

function report(
  { stored, duplicates, suspect, failed }: ImportView,
  total: number,
  skipped: SkippedRows,
  asJson: boolean,
): void {
  const read = total + skipped.count;
  if (asJson) {
    const reasons = [...skipped.reasons].map(([reason, entry]) => ({ reason, ...entry }));
    return console.log(
      JSON.stringify({ read, stored, duplicates, suspect, failed, skipped: skipped.count, reasons }, null, 2),
    );
  }
  console.log(`Read ${read} rows: ${stored} stored, ${duplicates} already there, ${skipped.count} skipped.`);
  console.log(
    `Flagged ${suspect} as suspect, and ${failed} as failed. Failed values are kept out of the models.`,
  );
  for (const line of skipped.describe()) console.log(`Skipped ${line}`);
}
