import { isDeepStrictEqual } from 'node:util';
import type { Role } from '#lib/api/roles';
import type { Campaign } from '#lib/campaign/campaign';
import type { Fleet } from '#lib/fleet/fleet';
import { requirePilot } from '#lib/fleet/commanding/pilot-in-charge';
import { Forbidden } from '#lib/core/refusals';

/** Refuses an operator's settings if they change the addresses in use, or change a vehicle that another pilots. */
export function checkSettingsChange(
  before: Fleet | undefined,
  after: Campaign,
  { actor, role, simulated }: { actor: string; role: Role; simulated: boolean },
): void {
  if (role === 'admin') return;
  const known = before ? addressesOf(before.campaign, simulated) : new Map<string, unknown>();
  const wanted = addressesOf(after, simulated);
  for (const place of new Set([...wanted.keys(), ...known.keys()])) {
    if (!isDeepStrictEqual(wanted.get(place), known.get(place)))
      throw new Forbidden(
        `Only an admin may add, change or remove ${place}, since Halocline connects to it. Ask an admin, or leave it as it was.`,
      );
  }
  if (!before) return;
  for (const [name, { state }] of before.members) {
    const [was, is] = [before.campaign, after].map(({ settings }) =>
      settings.vehicles.find((vehicle) => vehicle.name === name),
    );
    if (!isDeepStrictEqual(was, is)) requirePilot(state, actor);
  }
}

/** Whatever makes the gateway dial out or open a port. A rehearsal's links lead only to its simulator. */
function addressesOf({ vehicles, settings }: Campaign, simulated: boolean): Map<string, unknown> {
  const addresses = new Map<string, unknown>();
  for (const { name, links } of simulated ? [] : vehicles) {
    for (const link of links)
      if (link.can.caller !== 'vehicle') addresses.set(`the ${link.name} link of ${name}`, link.settings);
  }
  const { ais } = settings.fleet;
  if (ais) addresses.set('the address of fleet.ais', [ais.transport, ais.host, ais.port]);
  return addresses;
}
