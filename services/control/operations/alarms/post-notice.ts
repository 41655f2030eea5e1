import type { WebhookFormat } from '#lib/api/room-views';
import { messageOf, underlyingError } from '#lib/core/input-error';
import { CHAT_FORMATS, formatFor, type Notice } from '#lib/fleet/alarms/chat-formats';

/** Milliseconds. */
export const POST_TIMEOUT = 10_000;
const WAIT = { usual: 5000, least: 1000, most: 86_400_000 };

export interface Hook {
  url: string;
  /** Null to go by the address. */
  format: string | null;
}

export interface Failure {
  reason: string;
  /** Milliseconds after which it may succeed, or undefined if it never will. */
  wait: number | undefined;
}

export function formatOf({ url, format }: Hook): WebhookFormat {
  return (format as WebhookFormat | null) ?? formatFor(url);
}

/** Resolves to undefined if it was taken. A redirect is a refusal, since no admin chose where it leads. */
export async function postNotice(
  hook: Hook,
  notice: Notice,
  stop?: AbortSignal,
): Promise<Failure | undefined> {
  const { url, type, body } = CHAT_FORMATS[formatOf(hook)](hook.url, notice);
  try {
    const timeout = AbortSignal.timeout(POST_TIMEOUT);
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': type },
      body,
      redirect: 'manual',
      signal: stop ? AbortSignal.any([stop, timeout]) : timeout,
    });
    if (response.ok) {
      await response.body?.cancel();
      return undefined;
    }
    const { status, headers } = response;
    const words = await firstWords(response, new URL(hook.url));
    const mayPass = status >= 500 || [408, 425, 429].includes(status);
    return {
      reason: `It answered ${status}${words && ` (${words})`}.`,
      wait: mayPass ? waitFor(headers.get('retry-after')) : undefined,
    };
  } catch (error) {
    return { reason: `It did not answer (${messageOf(underlyingError(error))}).`, wait: WAIT.usual };
  }
}

/** Why, in the service's own words, less the secret part of the address if it repeats that. */
async function firstWords({ body, headers }: Response, { pathname, search }: URL): Promise<string> {
  const reader = body?.getReader();
  const first = (await reader?.read().catch(() => undefined))?.value as Uint8Array | undefined;
  await reader?.cancel().catch(() => undefined);
  if (headers.get('content-type')?.includes('html')) return '';
  return [search, pathname]
    .filter((secret) => secret.length > 1)
    .reduce((text, secret) => text.replaceAll(secret, '…'), new TextDecoder().decode(first))
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim()
    .slice(0, 200);
}

/** Retry-After is in seconds, or a date. */
function waitFor(header: string | null): number {
  const asked = /^[\d.]+$/.test(header ?? '') ? 1000 * Number(header) : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(asked) ? WAIT.usual : Math.min(Math.max(asked, WAIT.least), WAIT.most);
}
