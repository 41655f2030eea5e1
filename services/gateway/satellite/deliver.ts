import type { SatelliteMessage } from '#lib/links/link';

/** Resolves once the message is on disk, or to false if no vehicle has its modem. */
export type DeliverSatellite = (message: SatelliteMessage) => Promise<boolean>;
