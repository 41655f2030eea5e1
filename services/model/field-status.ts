import { parametersOf } from '#lib/field/fitting/parameters';
import type { GetStatusResponse } from '#proto/model';
import type { CampaignModels } from './campaign-models.js';
import type { FieldModels } from './field-models.js';

export function fieldStatus(
  campaign: CampaignModels,
  models: FieldModels,
  fusedOnly: boolean,
): GetStatusResponse {
  const { reference, comparisons } = models.fused.sensors();
  return {
    seq: campaign.seq,
    rebuilding: campaign.isRebuilding,
    snapshotSeq: campaign.snapshots.seq,
    parameters: JSON.stringify(parametersOf(models.field)),
    learnt: JSON.stringify(models.learnt() ?? null),
    check: models.fused.check(),
    reference,
    platforms: (fusedOnly ? [] : models.platforms).map((name) => ({
      name,
      check: models.of(name)?.check(),
      bias: comparisons.get(name),
    })),
  };
}
