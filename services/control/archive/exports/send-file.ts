import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { type Format, FORMATS } from '#lib/data/formats/export/formats';

type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

/** Streams a download no faster than it is taken. A failure on the way breaks the connection, so that it shows. */
export function sendFile(reply: FastifyReply, name: string, format: Format, chunks: Chunks): FastifyReply {
  const [ending, type] = FORMATS[format];
  const plain = name.replace(/[^\w.-]/g, '_');
  const disposition = `attachment; filename="${plain}.${ending}"; filename*=UTF-8''${encodeURIComponent(name)}.${ending}`;
  // Fastify would read all of a stream to answer HEAD.
  const body = reply.request.method === 'HEAD' ? [] : chunks;
  return reply
    .type(type)
    .header('content-disposition', disposition)
    .send(Readable.from(body, { objectMode: false }));
}

/** Fires when the caller has gone, or has its answer. */
export function whenClosed(reply: FastifyReply): AbortSignal {
  const closing = new AbortController();
  reply.raw.once('close', () => closing.abort());
  return closing.signal;
}
