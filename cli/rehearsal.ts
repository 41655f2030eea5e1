import { join } from 'node:path';
import { InputError } from '#lib/input-error';
import type { Log } from '#runtime/log';
import { isLoopback, LOOPBACK } from '#runtime/system/ports';
import type { Rehearse } from '#services/gateway/campaign-gateway';
import { startSimulator } from '#services/simulator/main';

/** Simulated vehicles for `up`. Each takes its link's own address if that is on this machine and free. */
export function rehearsal(dataDirectory: string, speed: number, log: Log): Rehearse {
  return async (campaign, vehicle) => {
    const stateFile = join(dataDirectory, 'simulator', campaign.name, `${vehicle.name}.json`);
    const start = async (host: string, port: number): ReturnType<Rehearse> => {
      const simulator = await startSimulator(campaign, vehicle, { host, port, speed, stateFile });
      return {
        close: () => simulator.close(),
        link: { ...vehicle.link, type: 'imc-tcp', host, port: simulator.port },
      };
    };
    if (!vehicle.link || !isLoopback(vehicle.link.host)) return start(LOOPBACK, 0);
    return start(vehicle.link.host, vehicle.link.port).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      log.warn(
        `${vehicle.name}: port ${vehicle.link?.port ?? ''} is already in use, so its simulator takes another.`,
      );
      return start(LOOPBACK, 0);
    });
  };
}
