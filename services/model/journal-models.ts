import type { Campaign } from '#lib/campaign/campaign';
import type { FieldModel } from '#lib/field/field-model';
import type { Event } from '#proto/events';
import { ModelSet } from './model-set.js';
import { ReadingFilter } from './reading-filter.js';

/** The service's fold of a journal that is held in memory. After the past has changed, the next question rebuilds it. */
export class JournalModels {
  private readonly readings: Event[] = [];
  private readonly filter: ReadingFilter;
  private models: ModelSet | undefined;

  constructor(private readonly campaign: Campaign) {
    this.filter = new ReadingFilter(campaign);
  }

  apply(event: Event): void {
    const changed = this.filter.apply(event);
    if (event.body?.$case === 'readings') this.readings.push(event);
    if (changed === 'all' || changed.length > 0) this.release();
    this.models?.apply(event);
  }

  fused(field: string): FieldModel {
    if (!this.models) {
      this.models = new ModelSet(this.campaign, this.filter);
      for (const event of this.readings) this.models.apply(event);
    }
    const models = this.models.fields.get(field);
    if (!models) throw new RangeError(`There is no field "${field}".`);
    return models.fused;
  }

  release(): void {
    this.models?.release();
    this.models = undefined;
  }
}
