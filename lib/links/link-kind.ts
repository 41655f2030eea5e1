import type { z } from 'zod';
import type { LinkAbilities, LinkSettings, LinkSpec } from '#lib/campaign/link-spec';
import type { Fleet } from '#lib/fleet/fleet';
import type { IridiumSettings } from './iridium/settings.js';
import type { Carrier, Link, LinkContext } from './link.js';
import type { Network, OpenFiles } from './network.js';

/** What the gateway lends to a link. */
export interface Surroundings {
  fleet: Fleet;
  /** The journal position of the campaign's settings. */
  definitionSeq: number;
  network: Network;
  /** Without it, no vehicle's log is fetched. */
  files?: OpenFiles;
  /** A provider's carrier, or why there is none. */
  carrier: (link: IridiumSettings) => Carrier | string;
  /** SHA-256 of a vehicle's signing key and then the bytes, or why it has no key. A link never sees the key. */
  keyedHash?: (vehicle: string) => ((bytes: Uint8Array) => Uint8Array) | string;
}

/** A kind of link: its settings, what it can do, and how to open one. */
export interface LinkKind<Settings extends LinkSettings = LinkSettings> extends LinkSpec<Settings> {
  open(settings: Settings, context: LinkContext, surroundings: Surroundings): Link;
  /** Where a vehicle calls, under its own URL. The link's `answer` gets JSON that fits `body`, or else protobuf bytes. */
  route?: { path: string; body?: z.ZodType };
}

/** A radio or a cable that the gateway dials. Each kind says how it differs. */
export const LIVE_STREAM: LinkAbilities = {
  caller: 'gateway',
  steers: true,
  acknowledges: true,
  worksUnderWater: false,
  carriesReadings: true,
  catchesUp: false,
  isIntermittent: false,
  hasAgent: false,
  guidance: 'plans',
  dailyBytes: undefined,
};
