import type { Campaign } from '#lib/campaign/campaign';
import { findLink, type VehicleLink } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { mavlink } from '#lib/links/mavlink/kind';
import { digestOf } from '#runtime/journal/settings-digest';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { loadState, resumedAt, saveState, timeOf } from './saved-state.js';
import type { SeaClock } from './sea-clock.js';
import { Servers } from './servers.js';
import { wireBoat, wireDune, type Wiring } from './vehicles.js';

export interface SimulatorOptions extends Pick<Wiring, 'host' | 'bind' | 'bindLog' | 'sky'> {
  clock: SeaClock;
  /** Where the vehicle is saved, so that it resumes where it stopped. */
  stateFile?: string;
}

export interface Simulator extends Closable {
  /** As the shore should dial them. */
  links: VehicleLink[];
  backSeatPort: number | undefined;
  logPort: number | undefined;
  hasRadio: () => boolean;
  /** Goes on where it is, with its links open and its log, under new settings. */
  retune(campaign: Campaign, vehicle: CampaignVehicle): void;
}

const TICK = 25;

/** A simulated vehicle behind sockets. It shares nothing with the shore but bytes. */
export function startSimulator(
  campaign: Campaign,
  vehicle: CampaignVehicle,
  options: SimulatorOptions,
): Promise<Simulator> {
  return Teardown.guard(async (teardown) => {
    const { host, clock, stateFile } = options;
    let isAtSurface = (): boolean => true;
    let current = campaign;
    const hasRadio = (): boolean => current.settings.simulation.radio === 'always' || isAtSurface();
    const servers = new Servers(host, hasRadio, teardown);
    const boat = findLink(vehicle.links, mavlink);
    const saved = await loadState(stateFile);
    // A vehicle whose link was changed to the other protocol starts afresh.
    const wiring = {
      ...options,
      campaign,
      vehicle,
      servers,
      start: saved && 'uptime' in saved === Boolean(boat) ? resumedAt(saved, clock.read()) : clock.read(),
    };
    const wired = await (boat ? wireBoat(wiring, boat) : wireDune(wiring));
    isAtSurface = () => wired.isAtSurface();

    teardown.every(TICK, () => {
      const time = clock.read();
      if (timeOf(wired.state) >= time) return;
      while (timeOf(wired.state) < time) wired.step();
      // Saved first, so that after a kill the vehicle is never behind what the shore has heard.
      if (stateFile) saveState(stateFile, wired.state);
      servers.flush();
    });
    return {
      links: wired.links,
      backSeatPort: wired.backSeatPort,
      logPort: wired.logPort,
      hasRadio,
      retune(next: Campaign, own: CampaignVehicle) {
        const isSameSea = seaOf(current, vehicle.name) === seaOf(next, vehicle.name);
        current = next;
        wired.retune(next, own, isSameSea);
      },
    };
  });
}

/** What its readings depend on. A drawn sea would come out otherwise on another lattice, so a keep-out is no part of it. */
function seaOf(campaign: Campaign, vehicle: string): string {
  const { simulation, fields, vehicles } = campaign.settings;
  const measured = Object.entries(fields).map(([name, field]) => [name, { ...field, threshold: undefined }]);
  const sensors = vehicles.find(({ name }) => name === vehicle)?.sensors;
  return digestOf(campaign, [simulation.truth, simulation.seed, measured, sensors]);
}
