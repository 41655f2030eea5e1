import { type Path, refuse } from '#lib/core/schema/problems';
import { kindOf, type LinkSpec, resolveLink, type VehicleLink } from './link-spec.js';
import type { VehicleSettings } from './vehicle-schema.js';

/** Each vehicle's links. No two may lead to the same place, or one vehicle's commands would reach another. */
export function resolveLinks(
  vehicles: readonly VehicleSettings[],
  kinds: readonly LinkSpec[],
): VehicleLink[][] {
  const owners = new Map<string, string>();
  return vehicles.map((vehicle, index) => {
    if (vehicle.link && vehicle.links)
      refuse(['vehicles', index, 'link'], 'give either link or links, not both.');
    const links = vehicle.links ?? (vehicle.link ? [vehicle.link] : []);
    return links.map((settings, k) => {
      const path: Path = vehicle.links ? ['vehicles', index, 'links', k] : ['vehicles', index, 'link'];
      const { type } = settings;
      const kind = kindOf(kinds, settings);
      const objection = kind.objection?.({ kind: vehicle.kind, links });
      if (objection) refuse(path, objection);
      const twins = links.slice(0, k).filter((other) => other.type === type).length;
      const link = resolveLink(kind, settings, twins === 0 ? type : `${type}-${twins + 1}`);
      // A call names the vehicle, and not which of its links it is for.
      if (twins > 0 && link.can.caller !== 'gateway') refuse(path, `a vehicle can have one ${type} link.`);
      const owner = link.address && owners.get(link.address);
      if (owner) refuse(path, `is also a link of ${owner}. Give each its own address.`);
      if (link.address) owners.set(link.address, vehicle.name);
      return link;
    });
  });
}
