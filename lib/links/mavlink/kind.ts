import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { MavlinkLink } from './mavlink-link.js';
import { type MavlinkSettings, mavlinkSettings } from './settings.js';

export const mavlink: LinkKind<MavlinkSettings> = {
  schema: mavlinkSettings,
  abilities: () => ({ ...LIVE_STREAM, guidance: 'reference', quantities: ['bathymetry', 'temperature'] }),
  address: ({ type, host, port, systemId }) => [type, host, port, systemId].join(),
  objection({ kind, links }) {
    if (kind !== 'asv') return 'mavlink steers boats only. Set kind: asv.';
    return links.length > 1 ? 'a mavlink boat can have no other link.' : undefined;
  },
  open: (settings, context, { network }) => new MavlinkLink(context, settings, network),
};
