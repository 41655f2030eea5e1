import { resolveLink, type VehicleLink } from '#lib/campaign/link-spec';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { ImcLink } from './imc-link.js';
import {
  type ImcSettings,
  type ImcTcpSettings,
  type ImcUdpSettings,
  tcpSettings,
  udpSettings,
} from './settings.js';

const imc: Omit<LinkKind<ImcSettings>, 'schema'> = {
  abilities: () => LIVE_STREAM,
  address: ({ type, host, port, imcId }) => [type, host, port, imcId].join(),
  open: (settings, context, { network }) => new ImcLink(context, settings, network),
};

export const imcTcp: LinkKind<ImcTcpSettings> = { ...imc, schema: tcpSettings };
export const imcUdp: LinkKind<ImcUdpSettings> = { ...imc, schema: udpSettings };

/** A link that no campaign names: an agent's to its own vehicle, or the shore's to a simulated one. */
export function duneAt({ host, port }: { host: string; port: number }): VehicleLink<ImcTcpSettings> {
  return resolveLink(imcTcp, tcpSettings.parse({ type: 'imc-tcp', host, port }));
}
