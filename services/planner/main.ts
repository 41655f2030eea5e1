import { ModelServiceDefinition } from '#proto/model';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { connectRpc } from '#runtime/rpc/rpc-client';
import type { ServiceContext } from '#runtime/service-context';
import { type Closable, Teardown } from '#runtime/teardown';
import { CampaignPlanner } from './campaign-planner.js';

export function startPlanner(context: ServiceContext): Promise<Closable> {
  return Teardown.guard(async (teardown) => {
    const model = connectRpc(ModelServiceDefinition, context.modelAddress, context.serviceToken, teardown);
    teardown.add(
      await JournalFollower.start(context, (campaign) => new CampaignPlanner(campaign, model, context)),
    );
    return {};
  });
}
