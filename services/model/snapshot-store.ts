import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { messageOf } from '#lib/core/input-error';
import type { JournalServiceClient, WriteSnapshotRequest } from '#proto/journal';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { modelsDigest } from '#runtime/journal/settings-digest';
import type { Log } from '#runtime/service/log';
import { collect } from '#runtime/network/rpc/collect';
import type { ModelSetState } from './model-set.js';
import type { FilterState } from './reading-filter.js';

/** Raise it when the saved state, or how readings become it, changes. Older snapshots are then passed over. */
const FORMAT = 4;
const CHUNK_BYTES = 1024 * 1024;

export interface Snapshot {
  models: ModelSetState;
  filter: FilterState;
}

function labelOf(campaign: DefinedCampaign): string {
  return `${FORMAT}/${modelsDigest(campaign)}`;
}

/** A campaign's latest snapshot, which control keeps in the database. The journal can always do without it. */
export class SnapshotStore {
  /** The journal position of the last one read or written. */
  seq = 0;
  private label: string;

  constructor(
    private readonly campaign: DefinedCampaign,
    private readonly control: JournalServiceClient,
    private readonly log: Log,
  ) {
    this.label = labelOf(campaign);
  }

  /** The stored one no longer serves, if what the models depend on has changed. */
  redefine(campaign: DefinedCampaign): void {
    if (labelOf(campaign) !== this.label) [this.label, this.seq] = [labelOf(campaign), 0];
  }

  async read(): Promise<Snapshot | undefined> {
    const chunks = await collect(this.control.readSnapshot({ campaign: this.campaign.name }));
    if (chunks.length === 0) return undefined;
    try {
      const text = await promisify(gunzip)(concatBytes(chunks.map(({ chunk }) => chunk)));
      const { label, ...snapshot } = JSON.parse(text.toString()) as Snapshot & { label: string };
      if (label !== this.label) return undefined;
      this.seq = snapshot.models.seq;
      return snapshot;
    } catch (error) {
      this.log.warn(
        `The snapshot of ${this.campaign.name} is damaged (${messageOf(error)}), so its models are built from the journal.`,
      );
      return undefined;
    }
  }

  async write(snapshot: Snapshot): Promise<void> {
    const campaign = this.campaign.name;
    const text = JSON.stringify({ label: this.label, ...snapshot });
    async function* chunks(): AsyncGenerator<WriteSnapshotRequest> {
      const bytes = await promisify(gzip)(text);
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
        yield { campaign, chunk: bytes.subarray(at, at + CHUNK_BYTES) };
    }
    await this.control.writeSnapshot(chunks());
    this.seq = snapshot.models.seq;
  }
}
