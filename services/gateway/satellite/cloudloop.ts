import { type Carrier, NotSent } from '#lib/links/link';
import type { IridiumSettings } from '#lib/links/iridium/settings';
import { callProvider } from './call-provider.js';

/** Cloudloop's Data API. It knows a modem by its "thing", and has no documented way to empty a mailbox. */
export function cloudloop(
  url: string,
  token: string,
  { provider, thing = '', topic = 'IMT_TOPIC_RAW' }: IridiumSettings,
): Carrier {
  return async (_, payload) => {
    const bytes = Buffer.from(payload);
    const [path, parameters] =
      provider === 'cloudloop-imt'
        ? ['DoSendImtMessage', { message: bytes.toString('base64'), topic: String(topic) }]
        : ['DoSendSbdMessage', { message: bytes.toString('hex') }];
    const query = new URLSearchParams({ token, thing, ...parameters });
    const response = await callProvider(
      'Cloudloop',
      `${url.replace(/\/+$/, '')}/Data/${path}?${query.toString()}`,
    );
    const answer: unknown = await response.json().catch(() => undefined);
    const failure = failureIn(answer)?.replaceAll(token, '…').slice(0, 200);
    const { ok, status } = response;
    // After a 5xx, or an answer that is not its own, the message may have been queued all the same.
    if (status < 500 && (failure ?? status >= 400))
      throw new NotSent(`Cloudloop answered ${failure ? `"${failure}"` : `with HTTP ${status}`}.`);
    if (!ok || answer === undefined)
      throw new Error(`Cloudloop answered with HTTP ${status}, and did not say that it was queued.`);
  };
}

/** A failure may come with HTTP 200, as { error: NAME } or under the exception's own name. */
function failureIn(answer: unknown): string | undefined {
  const entries: [string, unknown][] = Object.entries(answer ?? {});
  const [key, detail] = entries.find(([name, value]) => value && /^error$|exception$/i.test(name)) ?? [];
  if (key === undefined) return undefined;
  return key === 'error' && typeof detail === 'string' ? detail : `${key} ${JSON.stringify(detail)}`;
}
