import { JournalServiceDefinition } from '#proto/journal';
import { ModelServiceDefinition } from '#proto/model';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { Leases } from '#runtime/journal/leases/leases';
import { connectRpc, isAnswering } from '#runtime/network/rpc/rpc-client';
import type { ServiceContext } from '#runtime/service/service-context';
import type { Ready } from '#runtime/network/status-routes';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { CampaignPlanner } from './campaign-planner.js';

export function startPlanner(context: ServiceContext): Promise<Closable & Ready> {
  return Teardown.guard(async (teardown) => {
    const { log, serviceToken } = context;
    const model = connectRpc(ModelServiceDefinition, context.modelAddress, serviceToken, teardown);
    const control = connectRpc(JournalServiceDefinition, context.controlAddress, serviceToken, teardown);
    // Lanes do not share their campaigns, as replicas would.
    const service = context.lane?.number ? `planner ${context.lane.number}` : 'planner';
    const planner = { model, control, log, leases: teardown.add(new Leases(control, log, service)) };
    const follower = teardown.add(
      await JournalFollower.start(context, (campaign) => new CampaignPlanner(campaign, planner)),
    );
    return {
      whyNotReady: () =>
        follower.whyBehind() ?? (isAnswering(model) ? undefined : 'No model service is answering.'),
    };
  });
}
