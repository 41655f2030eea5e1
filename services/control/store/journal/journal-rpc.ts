import { ServerError, Status } from 'nice-grpc';
import { Event } from '#proto/events';
import type { JournalServiceImplementation } from '#proto/journal';
import { collect } from '#runtime/network/rpc/collect';
import { readFile } from '#services/control/operations/campaigns/file-store';
import type { Services } from '#services/control/web/http/api';
import { claimSending } from '../leases/claim-sending.js';
import { renewLeases } from '../leases/lease-store.js';
import { readEvent, readPages } from './event-store.js';
import type { Intake } from './intake.js';
import { readSnapshot } from './snapshot-store.js';

const CHUNK_BYTES = 1024 * 1024;

export function journalRpc(
  { database, journal }: Services,
  intake: Intake,
  enterStored: () => Promise<void>,
): JournalServiceImplementation {
  return {
    async submit({ events }) {
      await intake.take(events);
      return {};
    },

    claimSending: async (claim) => ({ granted: await claimSending(journal, claim) }),

    renewLeases: (request) => renewLeases(database, request),

    async listCampaigns() {
      let campaigns = await database.campaign.findMany();
      // No gateway may hear of a stored campaign before it is settled which of them holds each vehicle.
      if (campaigns.some(({ hasHolds }) => !hasHolds))
        campaigns = await enterStored().then(() => database.campaign.findMany());
      const byName = (key: 'head' | 'incarnation'): Record<string, number> =>
        Object.fromEntries(campaigns.map((row) => [row.name, Number(row[key])]));
      const resting = campaigns.flatMap(({ name, isResting }) => (isResting ? name : []));
      return { heads: byName('head'), incarnations: byName('incarnation'), resting };
    },

    async getDefinition({ campaign }) {
      const row = await database.campaign.findUnique({ where: { name: campaign } });
      if (!row) throw new ServerError(Status.NOT_FOUND, `There is no campaign "${campaign}".`);
      return { event: await readEvent(database, campaign, row.definitionSeq) };
    },

    async *readEvents({ campaign, after, paged }) {
      for await (const page of readPages(database, campaign, after))
        yield* paged ? [{ page }] : page.map((bytes) => ({ event: Event.decode(bytes) }));
    },

    async *readFile({ sha256 }) {
      yield* inChunks(await readFile(database, sha256));
    },

    async writeSnapshot(stream) {
      const parts = await collect(stream);
      const campaign = parts.at(0)?.campaign;
      const content = Buffer.concat(parts.map(({ chunk }) => chunk));
      // In one statement, since replicas save at much the same time.
      if (campaign)
        await database.$executeRaw`
          INSERT INTO snapshots (campaign, kind, content) VALUES (${campaign}, 'model', ${content}::bytea)
          ON CONFLICT (campaign, kind) DO UPDATE SET content = excluded.content`;
      return {};
    },

    async *readSnapshot({ campaign, kind }) {
      yield* inChunks((await readSnapshot(database, campaign, kind || 'model')) ?? new Uint8Array());
    },
  };
}

function* inChunks(content: Uint8Array): Generator<{ chunk: Uint8Array }> {
  for (let at = 0; at < content.length; at += CHUNK_BYTES)
    yield { chunk: content.subarray(at, at + CHUNK_BYTES) };
}
