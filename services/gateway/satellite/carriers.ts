import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf } from '#lib/core/input-error';
import { encodeMobileTerminated, refusalIn } from '#lib/protocols/iridium/direct-ip';
import type { IridiumSettings } from '#lib/links/iridium/settings';
import { type Carrier, NotSent } from '#lib/links/link';
import type { Environment } from '#runtime/service/environment';
import { parseAddress } from '#runtime/system/ports';
import { callProvider, PROVIDER_TIMEOUT } from './call-provider.js';
import { cloudloop } from './cloudloop.js';
import { readDirectIp } from './direct-ip-server.js';

/** The carrier, or why there is none. No address has a default, so nothing is sent anywhere until one is set. */
export function carrierFor(link: IridiumSettings, env: Environment): Carrier | string {
  const { provider } = link;
  if (provider.startsWith('cloudloop'))
    return env.HALOCLINE_CLOUDLOOP_URL && env.HALOCLINE_CLOUDLOOP_TOKEN
      ? cloudloop(env.HALOCLINE_CLOUDLOOP_URL, env.HALOCLINE_CLOUDLOOP_TOKEN, link)
      : 'HALOCLINE_CLOUDLOOP_URL and _TOKEN are not both set';
  if (provider === 'directip')
    return env.HALOCLINE_DIRECTIP_SEND
      ? directIp(env.HALOCLINE_DIRECTIP_SEND)
      : 'HALOCLINE_DIRECTIP_SEND is not set';
  const {
    HALOCLINE_ROCKBLOCK_URL: url,
    HALOCLINE_ROCKBLOCK_USERNAME: username,
    HALOCLINE_ROCKBLOCK_PASSWORD: password,
  } = env;
  return url && username && password
    ? rockblock(url, { username, password })
    : 'HALOCLINE_ROCKBLOCK_URL, _USERNAME and _PASSWORD are not all set';
}

function rockblock(url: string, account: Record<string, string>): Carrier {
  return async (imei, payload, flush) => {
    const body = new URLSearchParams({
      ...account,
      imei,
      data: Buffer.from(payload).toString('hex'),
      ...(flush && { flush: 'yes' }),
    });
    const response = await callProvider('RockBLOCK', url, body);
    const answer = (await response.text()).trim();
    if (answer.startsWith('FAILED,')) throw new NotSent(`RockBLOCK answered "${answer.slice(0, 200)}".`);
    if (!answer.startsWith('OK,'))
      throw new Error(`RockBLOCK answered with HTTP ${response.status}, and neither OK nor FAILED.`);
  };
}

function directIp(address: string): Carrier {
  return async (imei, payload, flush) => {
    const socket = connect({ ...parseAddress(address), signal: AbortSignal.timeout(PROVIDER_TIMEOUT) });
    try {
      await once(socket, 'connect').catch((error: unknown) =>
        Promise.reject(new NotSent(`${address} cannot be reached (${messageOf(error)}).`)),
      );
      socket.write(encodeMobileTerminated(randomInt(2 ** 32), imei, payload, flush));
      const refusal = refusalIn(await readDirectIp(socket));
      if (refusal) throw new NotSent(`Iridium refused it: ${refusal}.`);
    } finally {
      socket.destroy();
    }
  };
}
