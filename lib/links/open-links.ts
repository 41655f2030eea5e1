import { kindOf, type VehicleLink } from '#lib/campaign/link-spec';
import type { Link } from './link.js';
import type { Surroundings } from './link-kind.js';
import { LINK_KINDS } from './registry.js';
import type { VehicleChannel } from './vehicle-channel.js';

/**
 * Makes these a channel's links, and gives them by name. Call it again when the campaign's settings change: a link whose
 * own settings are the same stays open.
 */
export function openLinks(
  channel: VehicleChannel,
  links: readonly VehicleLink[],
  surroundings: Surroundings,
): Partial<Record<string, Link>> {
  const kept = channel.redefine(surroundings.fleet.campaign, links);
  for (const link of kept.values()) link.retune?.(surroundings);
  return Object.fromEntries(
    links.map((link) => [
      link.name,
      kept.get(link.name) ??
        channel.attach(link, (context) =>
          kindOf(LINK_KINDS, link.settings).open(link.settings, context, surroundings),
        ),
    ]),
  );
}
