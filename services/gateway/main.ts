import { join } from 'node:path';
import { JournalServiceDefinition } from '#proto/journal';
import type { Environment } from '#runtime/service/environment';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { Outbox } from '#runtime/journal/outbox';
import { Spool } from '#runtime/journal/spool';
import { Leases } from '#runtime/journal/leases/leases';
import { connectRpc } from '#runtime/network/rpc/rpc-client';
import type { ServiceContext } from '#runtime/service/service-context';
import type { Ready } from '#runtime/network/status-routes';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { readTls } from '#runtime/network/tls';
import { IN_PLACE } from '#runtime/work/chartroom';
import { CampaignGateway } from './campaign-gateway.js';
import { hearHalts } from './hear-halts.js';
import type { Rehearse } from './rehearse.js';
import { receiveSatellite } from './satellite/start-receiving.js';
import { abortRoute } from './server/abort-route.js';
import { LinkServer } from './server/link-server.js';
import { platformRoutes } from './server/platform-routes.js';
import { watchStorage } from './storage-watch.js';
import { Switchboard } from './switchboard.js';

export interface GatewayOptions {
  dataDirectory: string;
  env: Environment;
  rehearse?: Rehearse;
  /** A campaign that gets no simulated vehicles, even if it is a rehearsal. */
  neverRehearse?: string;
}

/** Milliseconds between batches, and so the most that a position waits here. */
const BATCH_INTERVAL = 50;

export function startGateway(
  context: ServiceContext,
  { dataDirectory, env, rehearse, neverRehearse }: GatewayOptions,
): Promise<Closable & Ready> {
  return Teardown.guard(async (teardown) => {
    const { log, serviceToken } = context;
    const { HALOCLINE_HOST: host } = env;
    const control = connectRpc(JournalServiceDefinition, context.controlAddress, serviceToken, teardown);
    const server = new LinkServer({ host, port: env.HALOCLINE_LINK_PORT, tls: readTls(env) }, log);
    const spool = await Spool.open(join(dataDirectory, 'spool'), log, env.HALOCLINE_SPOOL_BYTES);
    const leases = teardown.add(
      new Leases(control, log, 'gateway', () => env.HALOCLINE_PEER_URL ?? server.url),
    );
    const outbox = teardown.add(await Outbox.start({ ...context, control }, spool));
    const switchboard = new Switchboard(leases);
    teardown.add(await hearHalts(context.bus, switchboard));
    const whyFilling = await watchStorage(dataDirectory, spool, context, teardown);
    const gateway = {
      chartroom: context.chartroom ?? IN_PLACE,
      bus: context.bus,
      outbox,
      control,
      leases,
      switchboard,
      server,
      env,
      log,
      rehearse,
    };

    await receiveSatellite(gateway, { serviceToken, dataDirectory }, teardown);
    platformRoutes(server.app, gateway);
    abortRoute(server.app, gateway);
    teardown.add(server);
    if (env.HALOCLINE_ABORT_TOKEN ?? env.HALOCLINE_PEER_URL) await server.open();

    const follower = teardown.add(
      await JournalFollower.start(
        context,
        (campaign) =>
          new CampaignGateway(
            campaign,
            campaign.name === neverRehearse ? { ...gateway, rehearse: undefined } : gateway,
          ),
      ),
    );
    switchboard.isLoading = (campaign) => follower.isLoading(campaign);
    // All at one time, so that they share a file in the spool.
    teardown.every(BATCH_INTERVAL, () => switchboard.all.forEach(({ station }) => station?.tick()));
    return {
      whyNotReady: () =>
        outbox.whyFull() ??
        whyFilling() ??
        server.whyClosed() ??
        follower.whyBehind() ??
        (leases.isCurrent ? undefined : 'It cannot renew its leases, so it sends only stops and aborts.'),
    };
  });
}
