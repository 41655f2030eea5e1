import { join } from 'node:path';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { Outbox } from '#runtime/journal/outbox';
import { Spool } from '#runtime/journal/spool';
import type { ServiceContext } from '#runtime/service-context';
import { type Closable, Teardown } from '#runtime/teardown';
import { CampaignGateway, type Rehearse } from './campaign-gateway.js';

export interface GatewayOptions {
  dataDirectory: string;
  rehearse?: Rehearse;
}

export function startGateway(
  context: ServiceContext,
  { dataDirectory, rehearse }: GatewayOptions,
): Promise<Closable> {
  return Teardown.guard(async (teardown) => {
    const spool = await Spool.open(join(dataDirectory, 'spool'), context.log);
    const outbox = teardown.add(await Outbox.start(context, spool));
    teardown.add(
      await JournalFollower.start(
        context,
        (campaign) => new CampaignGateway(campaign, outbox, context.log, rehearse),
      ),
    );
    return {};
  });
}
