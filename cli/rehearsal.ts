import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Campaign } from '#lib/campaign/campaign';
import type { LinkSettings, VehicleLink } from '#lib/campaign/link-spec';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import { InputError } from '#lib/core/input-error';
import type { Carrier } from '#lib/links/link';
import type { Sky } from '#lib/simulation/vehicles/dune-modem';
import { entryOf } from '#lib/core/maps';
import { now } from '#runtime/service/clock';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Log } from '#runtime/service/log';
import { isLoopback, LOOPBACK } from '#runtime/system/ports';
import { Teardown } from '#runtime/service/teardown';
import type { Rehearse, Shore } from '#services/gateway/rehearse';
import { type CallShore, shoreAt } from '#services/onboard/call-shore';
import { startAgent } from '#services/onboard/main';
import { type SimulatorOptions, startSimulator } from '#services/simulator/main';
import { loadState, timeOf } from '#services/simulator/saved-state';
import { SeaClock } from '#services/simulator/sea-clock';

const [SEAS, STATE_FILE] = ['simulator', 'vehicle.json'];

/** Simulated vehicles for `up`, each with its satellite mailbox and its onboard agent if it has those links. */
export function rehearsal(
  dataDirectory: string,
  paceOf: (campaign: DefinedCampaign) => number,
  log: Log,
  ports: readonly number[] = [],
): Rehearse {
  const clocks = new Map<string, Promise<SeaClock>>();
  return (campaign, vehicle, shore) =>
    Teardown.guard(async (teardown) => {
      const sea = join(dataDirectory, SEAS, campaign.name);
      const home = join(sea, vehicle.name);
      // A link's own port is used if it is one of `ports`, on this machine and free.
      const bind: SimulatorOptions['bind'] = ({ host }, port, open) =>
        open(isLoopback(host) && ports.includes(port) ? port : 0).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          log.warn(`${vehicle.name}: port ${port} is already in use, so its simulator takes another.`);
          return open(0);
        });
      const bindLog: SimulatorOptions['bindLog'] = (_, open) => open(0);
      const { sky, carrier } = mailbox(shore);
      // What is there may be of a deleted campaign that had this name.
      if (shore.isNew) await rm(home, { recursive: true, force: true });
      const clock = await entryOf(clocks, campaign.name, () => resumeClock(sea));
      clock.speed = paceOf(campaign);
      clock.isHeldBack = shore.isBehind ?? (() => false);
      const options = { host: LOOPBACK, clock, bind, bindLog, sky, stateFile: join(home, STATE_FILE) };
      const simulator = teardown.add(await startSimulator(campaign, vehicle, options));
      const { links, backSeatPort, hasRadio } = simulator;

      for (const { name } of vehicle.links.filter(
        (link) => !links.some((played) => played.name === link.name),
      ))
        log.warn(
          `${vehicle.name}: the simulator does not speak ${name}, so the rehearsal goes on without that link.`,
        );

      if (backSeatPort) {
        const callShore: CallShore = async (request, stop) => {
          const url = await shore.url();
          if (!url || !hasRadio()) throw new Error('There is no radio contact.');
          return shoreAt(url, campaign.name, vehicle.name, shore.token)(request, stop);
        };
        const dune = { host: LOOPBACK, port: backSeatPort };
        const directory = join(home, 'agent');
        await mkdir(directory, { recursive: true });
        // What the agent has to say reaches the shore's log through the journal.
        teardown.add(
          await startAgent({
            campaign,
            vehicle: vehicle.name,
            dune,
            directory,
            callShore,
            log: log.child({}, { level: 'error' }),
          }),
        );
      }
      return {
        links: links.map((link) => withPortsAmong(ports, link)),
        carrier,
        retune(settings: DefinedCampaign, own: CampaignVehicle) {
          clock.speed = paceOf(settings);
          simulator.retune(settings, own);
        },
      };
    });
}

/** The folder of each campaign's simulated vehicles, by its name. */
export async function seasIn(dataDirectory: string): Promise<Map<string, string>> {
  const names = await readdir(join(dataDirectory, SEAS)).catch(() => []);
  return new Map(names.map((name) => [name, join(dataDirectory, SEAS, name)]));
}

/** The ports that a campaign's links name. */
export function portsOf({ vehicles }: Campaign): number[] {
  return vehicles.flatMap(({ links }) =>
    links.flatMap(({ settings }) =>
      Object.entries(settings).flatMap(([key, value]) => (/port$/i.test(key) ? Number(value) : [])),
    ),
  );
}

function withPortsAmong(ports: readonly number[], link: VehicleLink): VehicleLink {
  const isKept = ([key, value]: [string, unknown]): boolean =>
    key !== 'listenPort' || ports.includes(Number(value));
  return {
    ...link,
    settings: Object.fromEntries(Object.entries(link.settings).filter(isKept)) as LinkSettings,
  };
}

/** It goes on from the vehicle that had got furthest, so that a pause spends nobody's time budget. */
async function resumeClock(sea: string): Promise<SeaClock> {
  await mkdir(sea, { recursive: true });
  const homes = (await readdir(sea, { withFileTypes: true })).filter((entry) => entry.isDirectory());
  const states = await Promise.all(homes.map(({ name }) => loadState(join(sea, name, STATE_FILE))));
  const times = states.flatMap((state) => (state ? timeOf(state) : []));
  return new SeaClock(1, times.length > 0 ? Math.max(...times) : undefined);
}

/** A satellite network with no loss and no delay. */
function mailbox({ receiveSatellite }: Shore): { sky: Sky; carrier: Carrier } {
  const waiting: Uint8Array[] = [];
  let momsn = 0;
  return {
    sky: {
      now,
      fetch: () => waiting.splice(0),
      transmit: (payload) => receiveSatellite({ imei: '', momsn: momsn++ & 0xffff, time: now(), payload }),
    },
    carrier(_, payload, flush) {
      waiting.splice(flush ? 0 : waiting.length, Infinity, payload);
      return Promise.resolve();
    },
  };
}
