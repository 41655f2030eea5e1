import { messageOf, underlyingError } from '#lib/core/input-error';
import { SyncRequest, SyncResponse } from '#proto/onboard';

export type CallShore = (request: SyncRequest, stop: AbortSignal) => Promise<SyncResponse>;

/** Milliseconds. A dive cuts a call off without a word, and the next surfacing must not find it still waiting. */
const SILENCE_LIMIT = 15_000;

/** The agent dials out, so NAT between it and the gateway is no obstacle. */
export function shoreAt(url: string, campaign: string, vehicle: string, token: string): CallShore {
  const target = `${url.replace(/(\/links\/v1)?\/*$/, '')}/links/v1/campaigns/${encodeURIComponent(campaign)}/vehicles/${encodeURIComponent(vehicle)}/sync`;
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/x-protobuf' };
  return async (request, stop) => {
    const call = new AbortController();
    const hangUp = (): void => call.abort(new Error('no answer'));
    const timer = setTimeout(hangUp, SILENCE_LIMIT);
    stop.addEventListener('abort', hangUp);
    try {
      const response = await fetch(target, {
        method: 'POST',
        headers,
        body: SyncRequest.encode(request).finish(),
        redirect: 'error',
        signal: call.signal,
      });
      const chunks: Uint8Array[] = [];
      // Settings can be large, so the limit is on silence and not on the whole call.
      for await (const chunk of response.body ?? []) {
        chunks.push(chunk as Uint8Array);
        timer.refresh();
      }
      const body = Buffer.concat(chunks);
      if (!response.ok)
        throw new Error(
          `HTTP ${response.status}: ${/"detail":"(.*?)"/.exec(body.toString())?.[1] ?? response.statusText}`,
        );
      return SyncResponse.decode(body);
    } catch (error) {
      throw new Error(messageOf(underlyingError(error)), { cause: error });
    } finally {
      clearTimeout(timer);
      stop.removeEventListener('abort', hangUp);
    }
  };
}
