import { ServerError, Status } from 'nice-grpc';
import type { JournalServiceImplementation } from '#proto/journal';
import { readFile } from '../campaigns/file-store.js';
import type { Database } from '../database/database.js';
import { readEvent, readEvents } from './event-store.js';

const CHUNK_BYTES = 1024 * 1024;

export function journalRpc(database: Database): JournalServiceImplementation {
  return {
    async listCampaigns() {
      const campaigns = await database.campaign.findMany();
      return { heads: Object.fromEntries(campaigns.map(({ name, head }) => [name, Number(head)])) };
    },

    async getDefinition({ campaign }) {
      const row = await database.campaign.findUnique({ where: { name: campaign } });
      if (!row) throw new ServerError(Status.NOT_FOUND, `There is no campaign "${campaign}".`);
      return { event: await readEvent(database, campaign, row.definitionSeq) };
    },

    async *readEvents({ campaign, after }) {
      for await (const event of readEvents(database, campaign, after)) yield { event };
    },

    async *readFile({ sha256 }) {
      const content = await readFile(database, sha256);
      for (let at = 0; at < content.length; at += CHUNK_BYTES)
        yield { chunk: content.subarray(at, at + CHUNK_BYTES) };
    },
  };
}
