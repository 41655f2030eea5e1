import { z } from 'zod';
import { NotFound } from '#lib/core/refusals';
import { messageOf } from '#lib/core/input-error';
import { Trouble } from '#runtime/service/trouble';
import type { Api, Services } from '../http/api.js';
import { imageType } from './tile-source.js';

const index = z.coerce.number().int().min(0);

export function tileRoutes(api: Api, { tiles, log }: Services): void {
  const trouble = new Trouble(log, 'Cannot read the base tiles');
  api.get(
    '/tiles/:z/:x/:y',
    {
      schema: {
        tags: ['set-up'],
        summary: 'A base tile, or 204 where there is none',
        params: z
          .object({ z: index.max(24), x: index, y: index })
          .refine(
            ({ z: zoom, x, y }) => Math.max(x, y) < 2 ** zoom,
            'x and y must be less than 2 to the power z.',
          ),
      },
    },
    async ({ params }, reply) => {
      if (!tiles) throw new NotFound('There are no base tiles. Set HALOCLINE_TILES.');
      // The chart is usable without them, so their loss is no error in the page.
      const bytes = await tiles.read(params.z, params.x, params.y).then(
        (tile) => (trouble.clear(), tile),
        (error: unknown) => (trouble.report(messageOf(error)), undefined),
      );
      const type = bytes && imageType(bytes);
      if (!type) return reply.code(204).send();
      return reply.type(type).header('cache-control', 'private, max-age=86400').send(Buffer.from(bytes));
    },
  );
}
