import { fieldFor } from '#lib/campaign/campaign';
import { resolveLink, type VehicleLink } from '#lib/campaign/link-spec';
import { quantitiesWith } from '#lib/data/quantities';
import { LAUV } from '#lib/planning/motion/hull';
import { plainHost } from '../identity.js';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { ImcLink } from './imc-link.js';
import { LogFetcher } from './log-fetcher.js';
import {
  ftpOf,
  imcIdentity,
  type ImcSettings,
  type ImcTcpSettings,
  type ImcUdpSettings,
  tcpSettings,
  udpSettings,
  USUAL_PORTS,
} from './settings.js';

const imcQuantities = (): string[] => quantitiesWith('imc').map(({ name }) => name);

const imc: Omit<LinkKind<ImcSettings>, 'schema'> = {
  abilities: ({ guidance, ftp }) => ({
    ...LIVE_STREAM,
    catchesUp: ftp !== false,
    guidance,
    hull: LAUV,
    quantities: imcQuantities(),
  }),
  address: ({ type, host, port, imcId }) => [type, host, port, imcId].join(),
  identities({ type, host, port, imcId }) {
    // One vehicle answers at both usual ports. Others are forwarded, or a simulator's.
    const place = port === USUAL_PORTS[type] ? '' : ` ${type} ${port}`;
    return [
      { address: `IMC at ${plainHost(host)}${place}`, system: imcId ?? 0 },
      ...(imcId ? [imcIdentity(imcId)] : []),
    ];
  },
  open(settings, context, { network, files, fleet }) {
    const ftp = ftpOf(settings);
    const member = fleet.members.get(context.state.name);
    const source = ftp &&
      files &&
      member && {
        connect: () => files(settings.host, ftp.port),
        wait: ftp.wait,
        get digestOf() {
          return ftp.digest ? fieldFor(fleet.campaign, member.vehicle.strategy).name : undefined;
        },
        ctdLabel: 'ctd' in settings ? settings.ctd : undefined,
      };
    return new ImcLink(context, settings, network, undefined, source && new LogFetcher(context, source));
  },
};

export const imcTcp: LinkKind<ImcTcpSettings> = { ...imc, schema: tcpSettings };
export const imcUdp: LinkKind<ImcUdpSettings> = { ...imc, schema: udpSettings };

/** A link that no campaign names: an agent's to its own vehicle, or the shore's to a simulated one. */
export function duneAt({ host, port }: { host: string; port: number }): VehicleLink<ImcTcpSettings> {
  return resolveLink(imcTcp, tcpSettings.parse({ type: 'imc-tcp', host, port }));
}
