import { LAUV } from '#lib/planning/motion/hull';
import { imcIdentity } from '../imc/settings.js';
import { type LinkKind, LIVE_STREAM } from '../link-kind.js';
import { IridiumLink } from './iridium-link.js';
import { type IridiumSettings, iridiumSettings } from './settings.js';

export const iridium: LinkKind<IridiumSettings> = {
  schema: iridiumSettings,
  // Nothing stock sends science data by satellite, and an agent's digest is only a stand-in for it.
  abilities: ({ dailyBytes }) => ({
    ...LIVE_STREAM,
    caller: 'provider',
    acknowledges: false,
    carriesReadings: false,
    isIntermittent: true,
    dailyBytes,
    hull: LAUV,
  }),
  address: ({ imei }) => String(imei),
  identities: ({ imei, imcId }) => [{ address: `IMEI ${imei}`, system: 0 }, imcIdentity(imcId)],
  open: (settings, context, { carrier, fleet }) =>
    new IridiumLink(context, settings, carrier(settings), fleet.campaign.frame.origin),
};
