import { createPublicKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '#lib/core/input-error';
import { coalesce } from '#runtime/service/coalesce';
import type { Teardown } from '#runtime/service/teardown';
import type { Gateway } from '../gateway.js';
import type { DeliverSatellite } from './deliver.js';
import { startDirectIpServer } from './direct-ip-server.js';
import { Refusals } from './refusals.js';
import { satelliteRelay } from './relay.js';
import { rockblockWebhook } from './rockblock-webhook.js';
import { Unclaimed } from './unclaimed.js';

/** Milliseconds. */
const OFFER_EVERY = 2000;

/** Opens the ways by which providers deliver. */
export async function receiveSatellite(
  gateway: Gateway,
  { serviceToken, dataDirectory }: { serviceToken: string; dataDirectory: string },
  teardown: Teardown,
): Promise<void> {
  const { env, server, switchboard } = gateway;
  const { HALOCLINE_HOST: host, HALOCLINE_DIRECTIP_PORT: port, HALOCLINE_ROCKBLOCK_KEY_FILE: keyFile } = env;
  const refusals = new Refusals(gateway, switchboard, teardown);
  const relay = satelliteRelay(server.app, switchboard, serviceToken);
  const deliver: DeliverSatellite = async (message) => {
    const isTaken = await relay(message);
    if (isTaken) refusals.resolve(message.imei);
    return isTaken;
  };
  const trust = { secret: env.HALOCLINE_ROCKBLOCK_SECRET, key: keyFile ? await readKey(keyFile) : undefined };
  rockblockWebhook(server.app, deliver, trust, refusals);
  if (!port) return;

  const unclaimed = await Unclaimed.open(join(dataDirectory, 'unclaimed'));
  const offer = coalesce(() => unclaimed.offer(deliver));
  teardown.every(OFFER_EVERY, () => void offer().catch(() => undefined));
  teardown.add(
    await startDirectIpServer({ host, port }, env.HALOCLINE_DIRECTIP_FROM, { deliver, unclaimed, refusals }),
  );
}

async function readKey(file: string): Promise<KeyObject> {
  try {
    return createPublicKey(await readFile(file));
  } catch (error) {
    throw new InputError(
      `HALOCLINE_ROCKBLOCK_KEY_FILE: ${file} is not a public key in PEM form (${messageOf(error)}).`,
    );
  }
}
