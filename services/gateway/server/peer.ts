import type { FastifyReply, FastifyRequest } from 'fastify';
import { Unavailable } from '#runtime/unavailable';

/** Marks a call from another gateway, which must not be passed on again. */
const PASSED_ON = 'x-halocline-passed-on';
/** Milliseconds. */
const TIMEOUT = 15_000;

export function isPassedOn({ headers }: FastifyRequest): boolean {
  return PASSED_ON in headers;
}

interface Call {
  path: string;
  headers: Record<string, string>;
  body: RequestInit['body'];
}

/** POSTs to another gateway's link port. */
export async function callPeer(
  address: string,
  { path, headers, body }: Call,
  timeout = TIMEOUT,
): Promise<{ status: number; type: string; body: Buffer }> {
  try {
    const response = await fetch(new URL(address).origin + path, {
      method: 'POST',
      headers: { ...headers, [PASSED_ON]: '1' },
      body,
      duplex: 'half',
      redirect: 'manual',
      signal: AbortSignal.timeout(timeout),
    });
    const type = response.headers.get('content-type') ?? 'application/json';
    return { status: response.status, type, body: Buffer.from(await response.arrayBuffer()) };
  } catch {
    throw new Unavailable('The gateway that holds this vehicle is not answering. Try again shortly.');
  }
}

/** Hands a request, whose body has not been read, to the gateway that holds its vehicle. */
export async function passOn(
  address: string,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  if (isPassedOn(request))
    throw new Unavailable('This vehicle is passing to another gateway. Try again shortly.');
  const { authorization = '', 'content-type': type = 'application/json' } = request.headers;
  const headers = { authorization, 'content-type': type };
  const answer = await callPeer(address, { path: request.url, headers, body: request.raw });
  if (answer.status === 429 || answer.status === 503) void reply.header('retry-after', 1);
  return reply.code(answer.status).type(answer.type).send(answer.body);
}
