import type { AbortOutcome } from '#lib/api/abort-outcome';
import { InputError, messageOf, underlyingError } from '#lib/core/input-error';
import { hostAndPort } from '#lib/links/network';
import { readEnvironment } from '#runtime/service/environment';
import { LOOPBACK } from '#runtime/system/ports';

export interface AbortOptions {
  gateway?: string;
  reason?: string;
  stop?: boolean;
}

const TIMEOUT = 15_000;

/** Exits with 1 unless every vehicle's abort is at least in a gateway's hands. */
export async function abort(campaign: string, vehicles: string[], options: AbortOptions): Promise<void> {
  const { HALOCLINE_ABORT_TOKEN: token, HALOCLINE_LINK_PORT: port } = readEnvironment();
  const { gateway = `http://${hostAndPort(LOOPBACK, port)}`, reason } = options;
  if (!token) throw new InputError("Set HALOCLINE_ABORT_TOKEN to the gateway's.");
  if (!/^https?:\/\//.test(gateway) || !URL.canParse(gateway))
    throw new InputError('--gateway must start with http:// or https://.');
  const { origin } = new URL(gateway);
  const response = await fetch(`${origin}/links/v1/abort`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    body: JSON.stringify({
      campaign,
      vehicles: vehicles.length > 0 ? vehicles : undefined,
      reason,
      type: options.stop ? 'stop' : undefined,
    }),
    signal: AbortSignal.timeout(TIMEOUT),
  }).catch((error: unknown) => {
    const cause = messageOf(underlyingError(error));
    throw new InputError(`No gateway answers at ${origin} (${cause}). Name its link port with --gateway.`);
  });
  const { items, detail } = (await response.json().catch(() => ({}))) as {
    items?: AbortOutcome[];
    detail?: string;
  };
  if (!items)
    throw new InputError(`Nothing was aborted. ${detail ?? `${origin} answered ${response.status}.`}`);
  for (const { vehicle, stage, detail: what } of items) console.log(`${vehicle}: ${stage}. ${what}`);
  if (items.some(({ stage }) => stage === 'failed')) process.exitCode = 1;
}
