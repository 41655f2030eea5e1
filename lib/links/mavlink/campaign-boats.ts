import { z } from 'zod';
import { mavlinkSettings } from './settings.js';

export interface Boat {
  name: string;
  systemId: number | undefined;
  sounderDepth: number;
}

const fleet = z.object({
  vehicles: z
    .array(
      z.object({ name: z.string(), link: z.unknown().optional(), links: z.array(z.unknown()).optional() }),
    )
    .default([]),
});

/** A campaign's MAVLink boats, or the one that the user has named. */
export function boatsIn(document: unknown, platform: string | undefined): Boat[] {
  return fleet.parse(document).vehicles.flatMap(({ name, link, links = [link] }) => {
    const settings = mavlinkSettings.safeParse(links[0]).data;
    if (!settings || name !== (platform ?? name)) return [];
    return { name, systemId: platform ? undefined : settings.systemId, sounderDepth: settings.sounderDepth };
  });
}

/** Whose log it is, so that it does not become a second platform, and its soundings get their sounder's depth. */
export function boatAmong(boats: readonly Boat[], systemId: number): Boat | undefined {
  const owners = boats.filter((boat) => (boat.systemId ?? systemId) === systemId);
  return owners.length === 1 ? owners[0] : undefined;
}
