import type { z } from 'zod';
import type { Hull } from '#lib/planning/motion/hull';
import type { Guidance } from '#lib/planning/vehicle';

/** What a link can do. The rest of Halocline asks this, and never which kind it is. */
export interface LinkAbilities {
  /** The gateway dials, the vehicle calls with its token, or a provider carries messages both ways. */
  caller: 'gateway' | 'vehicle' | 'provider';
  /** It carries commands. */
  steers: boolean;
  /** The vehicle answers a command by it. Otherwise a command waits to be fetched, and a later report shows its fate. */
  acknowledges: boolean;
  /** The shore hears it during a dive, which no radio allows. */
  worksUnderWater: boolean;
  /** It carries the sensors' readings in full. */
  carriesReadings: boolean;
  /** The only quantities that its protocol has words for. Default: any. */
  quantities?: readonly string[];
  /** Readings that were taken out of contact, as on a dive, arrive by it later. */
  catchesUp: boolean;
  /** It is silent for long, even when all is well. */
  isIntermittent: boolean;
  /** An agent at its far end steers under auto, in place of the shore's planner. */
  hasAgent: boolean;
  /** It hands over whole plans, or leads the vehicle one target at a time. */
  guidance: Guidance;
  /** How the autopilot that speaks it flies. Default: as the vehicle's kind does. */
  hull?: Hull;
  /** It gives the autopilot a fence, of at most so many corners. */
  fenceCorners?: number;
  /** The allowance of a link that costs by the byte. */
  dailyBytes: number | undefined;
}

export interface LinkSettings {
  type: string;
}

/** Something by which a vehicle is known, whatever a campaign calls it. Links that share one lead to the same vehicle. */
export interface Identity {
  address: string;
  /** Tells apart vehicles behind one address. 0 is whichever answers. */
  system: number;
}

/** What a campaign must know of a kind of link. The kinds are in `lib/links/registry.ts`, and are handed down. */
export interface LinkSpec<Settings extends LinkSettings = LinkSettings> {
  /** Its `type` is a literal, which names the kind. The set-up form asks for the keys that have a title. */
  schema: z.ZodType<Settings> & z.core.$ZodTypeDiscriminable & { shape: { type: z.ZodLiteral<string> } };
  abilities(settings: Settings): LinkAbilities;
  /** Where it leads. No two links may have the same. */
  address?(settings: Settings): string;
  /** Default: its address. A vehicle that calls has none, since its token is of one campaign. */
  identities?(settings: Settings): Identity[];
  /** Why this vehicle cannot have it. */
  objection?(vehicle: { kind: 'auv' | 'asv'; links: readonly LinkSettings[] }): string | undefined;
}

/** One of a vehicle's links. */
export interface VehicleLink<Settings extends LinkSettings = LinkSettings> {
  /** Its type, with a number if it is not the vehicle's first of that type. */
  name: string;
  settings: Settings;
  can: LinkAbilities;
  address: string | undefined;
  identities: Identity[];
}

export function typeOf({ schema }: LinkSpec): string {
  return schema.shape.type.value;
}

/** For code that speaks one kind's protocol, and so needs its settings. */
export function isOfKind<Settings extends LinkSettings>(
  link: VehicleLink,
  kind: LinkSpec<Settings>,
): link is VehicleLink<Settings> {
  return link.settings.type === typeOf(kind);
}

export function findLink<Settings extends LinkSettings>(
  links: readonly VehicleLink[],
  kind: LinkSpec<Settings>,
): VehicleLink<Settings> | undefined {
  return links.find((link) => isOfKind(link, kind));
}

export function kindOf<Kind extends LinkSpec>(kinds: readonly Kind[], { type }: LinkSettings): Kind {
  const kind = kinds.find((candidate) => typeOf(candidate) === type);
  if (!kind) throw new Error(`There is no kind of link called ${type}.`);
  return kind;
}

export function resolveLink<Settings extends LinkSettings>(
  kind: LinkSpec<Settings>,
  settings: Settings,
  name = settings.type,
): VehicleLink<Settings> {
  const address = kind.address?.(settings);
  const identities = kind.identities?.(settings) ?? (address === undefined ? [] : [{ address, system: 0 }]);
  return { name, settings, can: kind.abilities(settings), address, identities };
}
