import { Readable } from 'node:stream';
import { errorCodes, type FastifyRequest } from 'fastify';
import { isLarge } from '#lib/campaign/outline';
import { name } from '#lib/core/schema/values';
import type { Api, Services } from '#services/control/web/http/api';

/** A body or a page beyond these takes more than a moment to read or to write. */
const LIGHT = { bytes: 128 * 1024, items: 2000 };

/** Hands heavy requests to the office, once their callers are known and before their bodies are parsed. */
export function referHeavy(api: Api, { office, journal }: Services): void {
  if (!office) return;
  const isHeavy = async ({ routeOptions, headers, params, query }: FastifyRequest): Promise<boolean> => {
    const { heavy, isHalt } = routeOptions.config;
    if (isHalt) return false;
    const { limit, format = 'json' } = query as { limit?: string; format?: string };
    if (heavy === 'always' || Number(headers['content-length']) > LIGHT.bytes) return true;
    if (heavy === undefined) return Number(limit) > LIGHT.items && format === 'json';
    const campaign = name.safeParse((params as { campaign?: string }).campaign).data;
    return campaign !== undefined && journal.readAt(campaign, 0, (state) => isLarge(state.campaign));
  };

  api.addHook('preParsing', async (request, reply, payload) => {
    const { headers, routeOptions } = request;
    // A stranger starts no thread, and tries at signing in are counted in one place.
    if (routeOptions.config.role === 'anyone') return payload;
    const isReferred = await isHeavy(request);
    // A body that does not say how long it is must be read to find out.
    if (!isReferred && (headers['transfer-encoding'] === undefined || routeOptions.config.isHalt))
      return payload;
    if (Number(headers['content-length']) > routeOptions.bodyLimit) return payload;
    const body = await readAll(payload, routeOptions.bodyLimit);
    if (!isReferred && body.length <= LIGHT.bytes) return Readable.from([body], { objectMode: false });
    return office.answer(request, body.length > 0 ? body : undefined, reply);
  });
}

/** Gives every route that `add` adds a weight, unless it has its own. */
export function weighing(api: Api, heavy: 'always' | 'if large', add: (scope: Api) => void): void {
  void api.register((scope: Api, _, done) => {
    scope.addHook('onRoute', (route) => void (route.config = { heavy, ...route.config }));
    add(scope);
    done();
  });
}

async function readAll(stream: Readable, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > limit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
