import { entryOf } from '#lib/core/maps';
import { hostAndPort } from '#lib/links/network';
import type { Log } from '#runtime/service/log';
import { Teardown } from '#runtime/service/teardown';
import { Unavailable } from '#runtime/service/unavailable';
import { freePort, LOOPBACK } from '#runtime/system/ports';
import { startServiceThread, type ThreadSettings } from './service-thread.js';

const MAX_LANES = 4;

interface Lane {
  campaigns: string[];
  running: Promise<{ address: string; add: (campaign: string) => void }>;
}

/** Gives each campaign a model and a planner of its own, so that one's map does not keep another's plan waiting. */
export class Lanes {
  private readonly lanes: Lane[] = [];
  private readonly addresses = new Map<string, Promise<string>>();
  private readonly teardown = new Teardown();
  private isClosed = false;

  constructor(
    private readonly settings: Omit<ThreadSettings, 'modelAddress' | 'modelRpc' | 'lane' | 'campaigns'>,
    private readonly log: Log,
  ) {}

  /** Resolves to the address of the campaign's model, once that is running. */
  readonly addressOf = (campaign: string): Promise<string> =>
    entryOf(this.addresses, campaign, async () => {
      if (this.isClosed) throw new Unavailable('The service is stopping.');
      const { lanes } = this;
      if (lanes.length < MAX_LANES) return (await this.open(campaign).running).address;
      const lane = lanes.reduce((least, other) =>
        other.campaigns.length < least.campaigns.length ? other : least,
      );
      lane.campaigns.push(campaign);
      const { address, add } = await lane.running;
      add(campaign);
      return address;
    });

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled(this.lanes.map(({ running }) => running));
    await this.teardown.close();
  }

  private open(campaign: string): Lane {
    const [campaigns, lane] = [[campaign], this.lanes.length];
    const start = async (): Lane['running'] => {
      const modelRpc = { host: LOOPBACK, port: await freePort() };
      const address = hostAndPort(modelRpc.host, modelRpc.port);
      const data = { ...this.settings, modelAddress: address, modelRpc, lane, campaigns };
      const begin = async (service: 'model' | 'planner'): ReturnType<typeof startServiceThread> =>
        this.teardown.add(await startServiceThread({ ...data, service }, this.log));
      // In turn, or the planner would find no model, and back off.
      const threads = [await begin('model'), await begin('planner')];
      return { address, add: (name) => threads.forEach((thread) => thread.add(name)) };
    };
    return (this.lanes[lane] = { campaigns, running: start() });
  }
}
