import type { Campaign } from '#lib/campaign/campaign';
import { createModel } from '#lib/field/create-model';
import type { FieldModel } from '#lib/field/field-model';
import type { Event } from '#proto/events';
import type { Projection } from '#runtime/journal/campaign-follower';

/** A model per field, fed with the journal's readings. */
export class CampaignModels implements Projection {
  readonly fields: ReadonlyMap<string, FieldModel>;

  constructor(readonly campaign: Campaign) {
    this.fields = new Map(
      campaign.fields.map((field) => [field.name, createModel(field, campaign.chart.lattice)]),
    );
  }

  apply({ body }: Event): void {
    if (body?.$case !== 'readings') return;
    for (const observation of body.readings.items) {
      const { platform, time, values } = observation;
      const position = this.campaign.frame.toPosition(observation);
      for (const [name, value] of Object.entries(values))
        this.fields.get(name)?.assimilate([{ ...position, platform, time, value }]);
    }
  }
}
