import { renameSync, writeFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import { findLink, type VehicleLink } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { mavlink } from '#lib/links/mavlink/kind';
import { TIME_STEP } from '#lib/simulation/vehicles/simulated-dune';
import { now } from '#runtime/service/clock';
import { readIfExists } from '#runtime/system/files';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { Servers } from './servers.js';
import { wireBoat, wireDune, type Wiring } from './vehicles.js';

export interface SimulatorOptions extends Pick<Wiring, 'host' | 'bind' | 'sky'> {
  /** Simulated seconds per second. */
  speed: number;
  /** Where the vehicle is saved, so that it resumes where it stopped. */
  stateFile?: string;
}

export interface Simulator extends Closable {
  /** As the shore should dial them. */
  links: VehicleLink[];
  backSeatPort: number | undefined;
  hasRadio: () => boolean;
}

const TICK = 25;
/** The most wall-clock seconds made up for in one tick. A busy machine slows the simulation down. */
const MAX_CATCH_UP = 0.25;

/** A simulated vehicle behind sockets. It shares nothing with the shore but bytes. */
export function startSimulator(
  campaign: Campaign,
  vehicle: CampaignVehicle,
  options: SimulatorOptions,
): Promise<Simulator> {
  return Teardown.guard(async (teardown) => {
    const { host, speed, stateFile } = options;
    let isAtSurface = (): boolean => true;
    const hasRadio = (): boolean => campaign.settings.simulation.radio === 'always' || isAtSurface();
    const servers = new Servers(host, hasRadio, teardown);
    const boat = findLink(vehicle.links, mavlink);
    const saved = await loadState(stateFile);
    // A vehicle whose link was changed to the other protocol starts afresh.
    const wiring = {
      ...options,
      campaign,
      vehicle,
      servers,
      saved: saved && 'uptime' in saved === Boolean(boat) ? saved : undefined,
    };
    const wired = await (boat ? wireBoat(wiring, boat) : wireDune(wiring));
    isAtSurface = () => wired.isAtSurface();

    let [last, owed] = [now(), 0];
    teardown.every(TICK, () => {
      owed += speed * Math.min(MAX_CATCH_UP, Math.max(0, now() - last));
      last = now();
      if (owed < TIME_STEP) return;
      for (; owed >= TIME_STEP; owed -= TIME_STEP) wired.step();
      // Saved first, so that after a kill the vehicle is never behind what the shore has heard.
      if (stateFile) saveState(stateFile, wired.state);
      servers.flush();
    });
    return {
      links: wired.links,
      backSeatPort: wired.backSeatPort,
      hasRadio,
    };
  });
}

async function loadState(file: string | undefined): Promise<object | undefined> {
  if (!file) return undefined;
  await mkdir(dirname(file), { recursive: true });
  // A power cut can leave the file empty.
  const text = await readIfExists(file);
  return text ? (JSON.parse(text) as object) : undefined;
}

function saveState(file: string, state: object): void {
  writeFileSync(`${file}.partial`, JSON.stringify(state));
  renameSync(`${file}.partial`, file);
}
