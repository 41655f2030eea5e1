import { InputError } from '#lib/input-error';
import { hostAndPort } from '#runtime/system/ports';
import { startSimulator } from '#services/simulator/main';
import { loadCampaign } from './load-campaign.js';
import { runUntilStopped } from './run-until-stopped.js';

export interface SimulateOptions {
  speed: number;
  host: string;
}

export async function simulate(file: string, { speed, host }: SimulateOptions): Promise<never> {
  const campaign = await loadCampaign(file);
  if (!campaign.vehicles.some(({ link }) => link))
    throw new InputError(`${file}: no vehicle has a link. Add one, to say which port it listens on.`);
  return runUntilStopped(async (teardown) => {
    for (const vehicle of campaign.vehicles) {
      if (!vehicle.link) continue;
      const { port } = teardown.add(
        await startSimulator(campaign, vehicle, { speed, host, port: vehicle.link.port }),
      );
      console.log(`${vehicle.name} is listening on ${hostAndPort(host, port)}.`);
    }
  });
}
