import { kindOf, type VehicleLink } from '#lib/campaign/link-spec';
import type { Link } from './link.js';
import type { Surroundings } from './link-kind.js';
import { LINK_KINDS } from './registry.js';
import type { VehicleChannel } from './vehicle-channel.js';

/** Opens a vehicle's links on its channel, and gives them by name. */
export function openLinks(
  channel: VehicleChannel,
  links: readonly VehicleLink[],
  surroundings: Surroundings,
): Partial<Record<string, Link>> {
  return Object.fromEntries(
    links.map((link) => [
      link.name,
      channel.attach(link, (context) =>
        kindOf(LINK_KINDS, link.settings).open(link.settings, context, surroundings),
      ),
    ]),
  );
}
