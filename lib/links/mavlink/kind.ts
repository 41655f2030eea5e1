import { plainHost } from '../identity.js';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { FENCE_CORNERS } from './fence-keeper.js';
import { MavlinkLink } from './mavlink-link.js';
import { type MavlinkSettings, mavlinkSettings } from './settings.js';

export const mavlink: LinkKind<MavlinkSettings> = {
  schema: mavlinkSettings,
  abilities: ({ guidance, fence }) => ({
    ...LIVE_STREAM,
    guidance,
    quantities: ['bathymetry', 'temperature'],
    ...(fence && { fenceCorners: FENCE_CORNERS }),
  }),
  address: ({ type, host, port, systemId }) => [type, host, port, systemId].join(),
  // Nearly every boat is system 1, so that alone names none.
  identities: ({ host, port, systemId = 0 }) => [
    { address: `MAVLink at ${plainHost(host)} ${port}`, system: systemId },
  ],
  objection({ kind, links }) {
    if (kind !== 'asv') return 'mavlink steers boats only. Set kind: asv.';
    return links.length > 1 ? 'a mavlink boat can have no other link.' : undefined;
  },
  open: (settings, context, surroundings) => new MavlinkLink(context, settings, surroundings),
};
