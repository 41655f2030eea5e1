// The snapshot from which control, the gateway and the planner start. The journal can always do without it.
import { readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { gunzip, gzip } from 'node:zlib';
import { Trail } from '#lib/data/tracks/trail';
import { CampaignRecord } from '#lib/fleet/campaign-record';
import { FleetRecord } from '#lib/fleet/fleet-record';
import { VehicleState } from '#lib/fleet/vehicle-state';
import { packagePath } from '#runtime/system/package-root';
import { Freezer } from './freezer.js';

export interface Records {
  fleet: FleetRecord;
  /** What only control needs. */
  rest: CampaignRecord;
}

/** In parts, so that a reader takes only those that it needs, and lets an abort pass between them. */
interface Parts {
  label: string;
  fleet: Uint8Array;
  states: Uint8Array[];
  rest: Uint8Array;
}

const [state, rest] = [new VehicleState('', 'manual'), new CampaignRecord()];
const freezer = new Freezer([
  ...[new FleetRecord(), state, state.clock, state.digests, state.odometer, state.sorties],
  ...[rest, rest.trails, rest.trails.rejections, new Trail(0), rest.alarms, rest.latest],
]);
const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };

/** Another release may fold the same events otherwise, so its snapshots are passed over. */
export const LABEL = `${version}/${freezer.shape}`;

export function packRecords({ fleet, rest }: Records): Promise<Uint8Array> {
  const { states, ...others } = Object.assign({}, fleet);
  const parts: Parts = {
    label: LABEL,
    fleet: freezer.freeze(others),
    states: Array.from(states.values(), (each) => freezer.freeze(each)),
    rest: freezer.freeze(rest),
  };
  return promisify(gzip)(serialize(parts), { level: 1 });
}

/** Undefined if there is none, or it is damaged, or of another release. */
export async function unpackRecords(bytes: Uint8Array | undefined): Promise<Records | undefined> {
  const opened = await open(bytes);
  return opened && { fleet: opened.fleet, rest: freezer.thaw(opened.parts.rest) as CampaignRecord };
}

export async function unpackFleet(bytes: Uint8Array | undefined): Promise<FleetRecord | undefined> {
  return (await open(bytes))?.fleet;
}

async function open(
  bytes: Uint8Array | undefined,
): Promise<{ parts: Parts; fleet: FleetRecord } | undefined> {
  if (!bytes?.length) return undefined;
  try {
    const parts = deserialize(await promisify(gunzip)(bytes, { chunkSize: 1 << 20 })) as Parts;
    if (parts.label !== LABEL) return undefined;
    const fleet = Object.assign(new FleetRecord(), freezer.thaw(parts.fleet));
    for (const part of parts.states) {
      // A copy, or each message that the state holds would keep the whole snapshot in memory.
      const each = freezer.thaw(new Uint8Array(part)) as VehicleState;
      fleet.states.set(each.name, each);
      await setImmediate();
    }
    return { parts, fleet };
  } catch {
    return undefined;
  }
}
