import { type Path, refuse } from '#lib/core/schema/problems';
import type { LinkSettings } from './link-schema.js';
import type { VehicleSettings } from './vehicle-schema.js';

export function linksOf({ link, links }: VehicleSettings): LinkSettings[] {
  return links ?? (link ? [link] : []);
}

/** No two links may lead to the same place, or one vehicle's commands would reach another. */
export function checkLinks(vehicles: readonly VehicleSettings[]): void {
  const owners = new Map<string, string>();
  vehicles.forEach((vehicle, index) => {
    if (vehicle.link && vehicle.links)
      refuse(['vehicles', index, 'link'], 'give either link or links, not both.');
    linksOf(vehicle).forEach((link, k, all) => {
      const path: Path = vehicle.links ? ['vehicles', index, 'links', k] : ['vehicles', index, 'link'];
      if (link.type === 'mavlink' && vehicle.kind !== 'asv')
        refuse(path, 'mavlink steers boats only. Set kind: asv.');
      if (link.type === 'mavlink' && all.length > 1) refuse(path, 'a mavlink boat can have no other link.');
      if (!('host' in link) && all.slice(0, k).some(({ type }) => type === link.type))
        refuse(path, `a vehicle can have one ${link.type} link.`);
      const address = addressOf(link);
      const owner = address && owners.get(address);
      if (owner) refuse(path, `is also a link of ${owner}. Give each its own address.`);
      if (address) owners.set(address, vehicle.name);
    });
  });
}

function addressOf(link: LinkSettings): string | undefined {
  if (link.type === 'iridium') return String(link.imei);
  if (!('host' in link)) return undefined;
  return [link.type, link.host, link.port, link.type === 'mavlink' ? link.systemId : link.imcId].join();
}
