import { z } from 'zod';
import type { SatelliteMessage } from '#lib/links/link';
import type { HttpServer } from '#runtime/network/http-server';
import { Unavailable } from '#runtime/service/unavailable';
import type { Station } from '../station.js';
import { callPeer } from '../server/peer.js';
import { requireToken } from '../server/require-token.js';
import type { Switchboard } from '../switchboard.js';
import type { DeliverSatellite } from './deliver.js';

const PATH = '/links/v1/relay';
const relayed = z.object({
  campaign: z.string(),
  vehicle: z.string(),
  imei: z.string(),
  momsn: z.number(),
  time: z.number(),
  payload: z.base64(),
});

/** A provider calls any gateway, but fragments must meet at the one that holds the vehicle. */
export function satelliteRelay(
  app: HttpServer,
  switchboard: Switchboard,
  serviceToken: string,
): DeliverSatellite {
  const onRequest = requireToken(serviceToken, 'HALOCLINE_SERVICE_TOKEN');
  app.post(
    PATH,
    { onRequest, schema: { body: relayed } },
    async ({ body: { campaign, vehicle, ...message } }) => {
      const station = switchboard.find(campaign, vehicle)?.station;
      if (!station) throw new Unavailable(`This gateway does not hold ${vehicle}.`);
      await receive(station, { ...message, payload: Buffer.from(message.payload, 'base64') });
      return {};
    },
  );

  return async (message) => {
    const owners = switchboard.all.filter(({ imei }) => imei === message.imei);
    if (owners.length === 0 && switchboard.isLoading())
      throw new Unavailable('The gateway is still reading its campaigns. Try again shortly.');
    const deliveries = owners.map(async (owner) => {
      const holder = await switchboard.reach(owner);
      if (typeof holder !== 'string') return receive(holder, message);
      const payload = Buffer.from(message.payload).toString('base64');
      const { status } = await callPeer(holder, {
        path: PATH,
        headers: { authorization: `Bearer ${serviceToken}`, 'content-type': 'application/json' },
        body: JSON.stringify({ ...message, campaign: owner.campaign, vehicle: owner.state.name, payload }),
      });
      if (status !== 200)
        throw new Unavailable(`The gateway that holds ${owner.state.name} answered ${status}.`);
    });
    await Promise.all(deliveries);
    return owners.length > 0;
  };
}

function receive(station: Station, message: SatelliteMessage): Promise<void> {
  station.receive(message);
  return station.settle();
}
