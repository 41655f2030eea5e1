import type { Log } from '#runtime/service/log';
import type { Bus } from './bus.js';
import { LocalBus } from './local-bus.js';

export async function openBus(
  natsUrl: string | undefined,
  name: string,
  log: Log,
  replicas = 1,
): Promise<Bus> {
  if (!natsUrl) return new LocalBus(name);
  const { NatsBus } = await import('./nats-bus.js');
  return NatsBus.connect(natsUrl, name, log, replicas);
}
