import { createPublicKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, messageOf } from '#lib/input-error';
import type { Environment } from '#runtime/environment';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { Outbox } from '#runtime/journal/outbox';
import { Spool } from '#runtime/journal/spool';
import type { ServiceContext } from '#runtime/service-context';
import { type Closable, Teardown } from '#runtime/teardown';
import { CampaignGateway } from './campaign-gateway.js';
import type { Rehearse } from './rehearse.js';
import { startDirectIpServer } from './satellite/direct-ip-server.js';
import { LinkServer } from './server/link-server.js';
import { Switchboard } from './switchboard.js';

export interface GatewayOptions {
  dataDirectory: string;
  env: Environment;
  rehearse?: Rehearse;
  /** A campaign that gets no simulated vehicles, even if it is a rehearsal. */
  neverRehearse?: string;
}

export function startGateway(
  context: ServiceContext,
  { dataDirectory, env, rehearse, neverRehearse }: GatewayOptions,
): Promise<Closable> {
  return Teardown.guard(async (teardown) => {
    const { log } = context;
    const {
      HALOCLINE_HOST: host,
      HALOCLINE_DIRECTIP_PORT: directIpPort,
      HALOCLINE_ROCKBLOCK_KEY_FILE: keyFile,
    } = env;
    const outbox = teardown.add(
      await Outbox.start(context, await Spool.open(join(dataDirectory, 'spool'), log)),
    );
    const switchboard = new Switchboard();
    const trust = {
      secret: env.HALOCLINE_ROCKBLOCK_SECRET,
      key: keyFile ? await readKey(keyFile) : undefined,
    };
    const server = teardown.add(
      new LinkServer({ host, port: env.HALOCLINE_LINK_PORT }, switchboard, trust, log),
    );
    const gateway = { outbox, switchboard, server, env, log, rehearse };
    teardown.add(
      await JournalFollower.start(
        context,
        (campaign) =>
          new CampaignGateway(
            campaign,
            campaign.name === neverRehearse ? { ...gateway, rehearse: undefined } : gateway,
          ),
      ),
    );
    if (directIpPort)
      teardown.add(
        await startDirectIpServer(
          { host, port: directIpPort },
          env.HALOCLINE_DIRECTIP_FROM,
          switchboard,
          log,
        ),
      );
    return {};
  });
}

async function readKey(file: string): Promise<KeyObject> {
  try {
    return createPublicKey(await readFile(file));
  } catch (error) {
    throw new InputError(
      `HALOCLINE_ROCKBLOCK_KEY_FILE: ${file} is not a public key in PEM form (${messageOf(error)}).`,
    );
  }
}
