import type { LinkOf, LinkSettings } from '#lib/campaign/link-schema';
import type { Fleet } from '#lib/fleet/fleet';
import type { Settings } from '#proto/onboard';
import { HttpLink } from './http/http-link.js';
import { ImcLink } from './imc/imc-link.js';
import { type Carrier, IridiumLink } from './iridium/iridium-link.js';
import { MavlinkLink } from './mavlink/mavlink-link.js';
import type { Network } from './network.js';
import { OnboardLink } from './onboard/onboard-link.js';
import type { VehicleChannel } from './vehicle-channel.js';

export interface Surroundings {
  fleet: Fleet;
  /** The journal position of the campaign's settings. */
  definitionSeq: number;
  network: Network;
  carrier: (link: LinkOf<'iridium'>) => Carrier | string;
}

/** The links on which the vehicle calls us. */
export interface CalledLinks {
  iridium?: IridiumLink;
  http?: HttpLink;
  onboard?: OnboardLink;
}

export function openLinks(
  channel: VehicleChannel,
  links: readonly LinkSettings[],
  { fleet, definitionSeq, network, carrier }: Surroundings,
): CalledLinks {
  const { frame, document, files } = fleet.campaign;
  const settings: Settings = {
    seq: definitionSeq,
    document: JSON.stringify(document),
    files: Object.fromEntries(files),
  };
  const called: CalledLinks = {};
  for (const link of links) {
    channel.attach(link.type, (context) => {
      switch (link.type) {
        case 'imc-tcp':
        case 'imc-udp':
          return new ImcLink(context, link, network);
        case 'mavlink':
          return new MavlinkLink(context, link, network);
        case 'iridium':
          return (called.iridium = new IridiumLink(context, link, carrier(link), frame.origin));
        case 'http':
          return (called.http = new HttpLink(context));
        case 'onboard':
          return (called.onboard = new OnboardLink(context, fleet, settings));
      }
    });
  }
  return called;
}
