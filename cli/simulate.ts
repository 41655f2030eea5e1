import { InputError } from '#lib/core/input-error';
import { FTP_PORT } from '#lib/links/imc/settings';
import { hostAndPort } from '#lib/links/network';
import { type SimulatorOptions, startSimulator } from '#services/simulator/main';
import { SeaClock } from '#services/simulator/sea-clock';
import { loadCampaign } from './load-campaign.js';
import { runUntilStopped } from './run-until-stopped.js';

export interface SimulateOptions {
  speed?: number;
  host: string;
}

export async function simulate(file: string, { speed, host }: SimulateOptions): Promise<never> {
  const campaign = await loadCampaign(file);
  if (campaign.vehicles.length === 0)
    throw new InputError(`${file}: vehicles: there is none to simulate. Add one.`);
  return runUntilStopped(async (teardown) => {
    const clock = new SeaClock(speed ?? campaign.settings.simulation.speed);
    for (const vehicle of campaign.vehicles) {
      // Several vehicles on one host cannot all have the usual port.
      const bindLog: SimulatorOptions['bindLog'] = (port, open) =>
        open(port).catch((error: unknown) => {
          if (port !== FTP_PORT) throw error;
          console.error(
            `${vehicle.name}: port ${port} is in use, so its log is served on another. Give its link an ftp.port of its own.`,
          );
          return open(0);
        });
      const options = { clock, host, bindLog, sky: undefined };
      const { links, backSeatPort, logPort } = teardown.add(
        await startSimulator(campaign, vehicle, { ...options, bind: (_, port, open) => open(port) }),
      );
      for (const { settings } of links)
        if ('port' in settings)
          console.log(
            `${vehicle.name} is listening on ${hostAndPort(host, Number(settings.port))} (${settings.type}).`,
          );
      if (logPort) console.log(`${vehicle.name} serves its log at ftp://${hostAndPort(host, logPort)}/`);
      if (backSeatPort)
        console.log(`${vehicle.name} takes its onboard agent with --dune ${hostAndPort(host, backSeatPort)}`);
    }
  });
}
