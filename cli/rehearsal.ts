import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '#lib/core/input-error';
import type { Carrier } from '#lib/links/link';
import type { Sky } from '#lib/simulation/vehicles/dune-modem';
import { now } from '#runtime/service/clock';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Log } from '#runtime/service/log';
import { isLoopback, LOOPBACK } from '#runtime/system/ports';
import { Teardown } from '#runtime/service/teardown';
import type { Rehearse, Shore } from '#services/gateway/rehearse';
import { type CallShore, shoreAt } from '#services/onboard/call-shore';
import { startAgent } from '#services/onboard/main';
import { type SimulatorOptions, startSimulator } from '#services/simulator/main';

/** Simulated vehicles for `up`, each with its satellite mailbox and its onboard agent if it has those links. */
export function rehearsal(
  dataDirectory: string,
  paceOf: (campaign: DefinedCampaign) => number,
  log: Log,
): Rehearse {
  return (campaign, vehicle, shore) =>
    Teardown.guard(async (teardown) => {
      const home = join(dataDirectory, 'simulator', campaign.name, vehicle.name);
      // A link's own port is used if that is on this machine and free.
      const bind: SimulatorOptions['bind'] = ({ host }, port, open) =>
        open(isLoopback(host) ? port : 0).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          log.warn(`${vehicle.name}: port ${port} is already in use, so its simulator takes another.`);
          return open(0);
        });
      const { sky, carrier } = mailbox(shore);
      const speed = paceOf(campaign);
      const options = { host: LOOPBACK, speed, bind, sky, stateFile: join(home, 'vehicle.json') };
      const { links, backSeatPort, hasRadio } = teardown.add(
        await startSimulator(campaign, vehicle, options),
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
      return { links, carrier };
    });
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
