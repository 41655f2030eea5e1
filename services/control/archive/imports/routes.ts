import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import {
  fileReadingView,
  type ImportView,
  importView,
  MAX_IMPORT_BATCH,
  stagedView,
} from '#lib/api/import-view';
import { observationsSchema } from '#lib/api/observation-schema';
import { InputError } from '#lib/core/input-error';
import { Conflict, NotFound } from '#lib/core/refusals';
import { strictObject } from '#lib/core/schema/strict-object';
import type { Observation } from '#proto/events';
import type { Transaction } from '#services/control/store/database/database';
import type { Api, Services } from '#services/control/web/http/api';
import { inCampaign } from '#services/control/web/http/paging';
import { checkedBatch, packed, stageBatch } from './batches.js';
import { Importer } from './importer.js';
import { readUploadedReadings, uploadToRead } from './read-upload.js';

const MAX_BATCHES = 50_000;
const PATH = '/campaigns/:campaign/imports';
const params = inCampaign.extend({ id: z.uuid() });
const inBatch = params.extend({
  number: z.coerce
    .number()
    .int()
    .min(0)
    .max(MAX_BATCHES - 1),
});
const schema = { tags: ['imports'], params, response: { 200: importView } };

/** Any number of observations, all or none: open an import, send its batches, and commit it. */
export function importRoutes(api: Api, services: Services): void {
  const { database, journal } = services;
  const importer = services.isOffice ? undefined : new Importer(services);
  api.addHook('onClose', async () => importer?.close());

  const find = async (tx: Transaction, { campaign, id }: z.infer<typeof params>): Promise<ImportView> => {
    const found = await tx.import.findFirst({ where: { id, campaign } });
    if (!found)
      throw new NotFound(`There is no import "${id}". One that is left open for an hour is dropped.`);
    return found;
  };
  /** Touching the row locks it, so that no batch slips in behind a commit. */
  const whileOpen = (
    where: z.infer<typeof params>,
    change: (tx: Transaction) => Promise<unknown>,
  ): Promise<ImportView> =>
    database.$transaction(
      async (tx) => {
        const { id, campaign } = where;
        const { count } = await tx.import.updateMany({
          where: { id, campaign, state: 'open' },
          data: { touchedAt: new Date() },
        });
        const found = await find(tx, where);
        if (count === 0) throw new Conflict('This import is committed already. Open another.');
        await change(tx);
        return found;
      },
      { maxWait: 20_000, timeout: 60_000 },
    );

  const stage = async (
    where: z.infer<typeof params>,
    number: number,
    readings: Uint8Array,
  ): Promise<ImportView> => {
    const view = await database.plainly((tx) => stageBatch(tx, where, number, readings));
    return view ?? whileOpen(where, () => Promise.resolve());
  };

  api.post(
    PATH,
    { schema: { ...schema, params: inCampaign, summary: 'Open an import' } },
    async ({ params: { campaign }, actor }) => {
      await journal.read(campaign, () => undefined);
      return database.import.create({ data: { id: randomUUID(), campaign, actor } });
    },
  );

  api.put(
    `${PATH}/:id/batches/:number`,
    {
      schema: {
        ...schema,
        summary: 'Stage a batch, numbered from 0. Sending it again replaces it',
        params: inBatch,
        body: observationsSchema(MAX_IMPORT_BATCH),
      },
    },
    ({ params: where, body }) => stage(where, where.number, packed(body.items)),
  );

  void api.register((scope: Api, _, done) => {
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, parsed) => parsed(null, body));
    const summary = 'Stage a batch whose body is a halocline.v1.Readings, which is quicker than JSON';
    scope.put(
      `${PATH}/:id/batches/:number/protobuf`,
      { schema: { ...schema, summary, params: inBatch } },
      ({ params: where, body }) => stage(where, where.number, checkedBatch(body)),
    );
    done();
  });

  const config = { heavy: 'always' } as const;
  api.post(
    `${PATH}/preview`,
    {
      config,
      schema: {
        tags: schema.tags,
        summary: 'See how an uploaded file would be read, and store nothing',
        params: inCampaign,
        body: uploadToRead,
        response: { 200: fileReadingView },
      },
    },
    ({ params: { campaign }, body }) => readUploadedReadings(services, campaign, body),
  );

  api.put(
    `${PATH}/:id/file`,
    {
      config,
      schema: {
        ...schema,
        summary: "Stage an uploaded file's readings as the import's batches",
        body: uploadToRead,
        response: { 200: stagedView },
      },
    },
    async ({ params: where, body }) => {
      await whileOpen(where, (tx) => tx.importBatch.deleteMany({ where: { importId: where.id } }));
      const items: Observation[] = [];
      let batches = 0;
      const flush = async (): Promise<void> => {
        await stage(where, batches++, packed(items.splice(0)));
      };
      const { problem, readings } = await readUploadedReadings(services, where.campaign, body, (reading) =>
        items.push(reading) === MAX_IMPORT_BATCH ? flush() : undefined,
      );
      if (problem) throw new InputError(problem);
      if (items.length > 0) await flush();
      return { batches, readings };
    },
  );

  api.post(
    `${PATH}/:id/commit`,
    {
      schema: {
        ...schema,
        summary: 'Commit an import. From here on it completes, even across a restart',
        body: strictObject({ batches: z.int().min(0) }),
      },
    },
    async ({ params: where, body: { batches } }) => {
      await whileOpen(where, async (tx) => {
        const staged = await tx.importBatch.count({ where: { importId: where.id } });
        if (staged !== batches)
          throw new Conflict(`${staged} batches have arrived, not ${batches}. Send the missing ones.`);
        await tx.import.update({ where: { id: where.id }, data: { state: 'committed' } });
      });
      importer?.wake();
      return find(database, where);
    },
  );

  api.get(
    `${PATH}/:id`,
    { schema: { ...schema, summary: 'See how far an import has come' } },
    ({ params: where }) => find(database, where),
  );

  api.delete(
    `${PATH}/:id`,
    { schema: { ...schema, summary: 'Drop an import that is still open' } },
    ({ params: where }) => whileOpen(where, (tx) => tx.import.delete({ where: { id: where.id } })),
  );
}
