import { messageOf, underlyingError } from '#lib/core/input-error';
import { NotSent } from '#lib/links/link';
import { errorCode } from '#runtime/system/files';

/** Milliseconds. */
export const PROVIDER_TIMEOUT = 15_000;
const NEVER_CONNECTED = ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'ENETUNREACH'];

/** A POST, which rejects with NotSent if it certainly did not arrive. */
export async function callProvider(name: string, url: string, body?: URLSearchParams): Promise<Response> {
  try {
    return await fetch(url, {
      method: 'POST',
      body,
      redirect: 'error',
      signal: AbortSignal.timeout(PROVIDER_TIMEOUT),
    });
  } catch (error) {
    const cause = underlyingError(error);
    const Failure = NEVER_CONNECTED.includes(String(errorCode(cause))) ? NotSent : Error;
    // An address may hold a token.
    throw new Failure(`${name} cannot be reached (${messageOf(cause).replace(/\?\S+/g, '')}).`);
  }
}
