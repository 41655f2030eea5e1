import { ModelServiceDefinition } from '#proto/model';
import { JournalFollower } from '#runtime/journal/journal-follower';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { type Endpoint, serveRpc } from '#runtime/network/rpc/rpc-server';
import type { ServiceContext } from '#runtime/service/service-context';
import type { Ready } from '#runtime/network/status-routes';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { CampaignModels } from './campaign-models.js';
import { modelRpc } from './model-rpc.js';

export function startModel(context: ServiceContext, rpc: Endpoint): Promise<Closable & Ready> {
  return Teardown.guard(async (teardown) => {
    accelerate();
    const follower = teardown.add(
      await JournalFollower.start(
        context,
        (campaign, control) => new CampaignModels(campaign, control, context),
      ),
    );
    teardown.add(await serveRpc(ModelServiceDefinition, modelRpc(follower), rpc, context.serviceToken));
    return { whyNotReady: () => follower.whyBehind() };
  });
}
