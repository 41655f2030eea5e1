import { ModelSet } from '#services/model/model-set';
import { ReadingFilter } from '#services/model/reading-filter';

/** The model service's fold of a journal, rebuilt on demand when an event has changed the past. */
export class JournalModels {
  private events = [];

  constructor(campaign) {
    this.campaign = campaign;
    this.filter = new ReadingFilter(campaign.frame);
  }

  apply(event) {
    const changed = this.filter.apply(event);
    if (event.body.$case === 'readings') this.events.push(event);
    if (changed === 'all' || changed.length > 0) this.release();
    this.models?.apply(event);
  }

  fused(field) {
    if (!this.models) {
      this.models = new ModelSet(this.campaign, this.filter);
      for (const event of this.events) this.models.apply(event);
    }
    return this.models.fields.get(field).fused;
  }

  release() {
    this.models?.release();
    this.models = undefined;
  }
}
