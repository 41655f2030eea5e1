import type { Campaign } from '#lib/campaign/campaign';
import { entryOf } from '#lib/core/maps';
import type { Field } from '#lib/field/field';
import { type FieldParameters, withParameters } from '#lib/field/fitting/parameters';
import type { Event } from '#proto/events';
import { FieldModels, type FieldState } from './field-models.js';
import type { ReadingFilter } from './reading-filter.js';

export interface ModelSetState {
  seq: number;
  fields: [field: string, state: FieldState][];
}

/** A field's prior can take seconds to factor, so each rebuild with the same parameters must find the same field. */
const amended = new WeakMap<Field, WeakMap<FieldParameters, Field>>();

/** The models of every field of a campaign, as of one journal position. */
export class ModelSet {
  seq: number;
  readonly fields: ReadonlyMap<string, FieldModels>;

  constructor(
    private readonly campaign: Campaign,
    private readonly filter: ReadingFilter,
    saved?: ModelSetState,
  ) {
    const states = new Map(saved?.fields);
    this.seq = saved?.seq ?? 0;
    this.fields = new Map(
      campaign.fields.map((given) => [
        given.name,
        new FieldModels(this.inUse(given), campaign.chart.lattice, states.get(given.name)),
      ]),
    );
  }

  apply(event: Event): void {
    for (const given of this.campaign.fields) {
      const models = this.fields.get(given.name);
      // Any other change of parameters is left to a rebuild, since it changes which readings are merged.
      const field = models?.field.auto && this.inUse(given);
      if (field?.auto && field !== models?.field) models?.retune(field);
      models?.assimilate(this.filter.readingsOf(event, models.field));
    }
    this.seq = event.seq;
  }

  save(): ModelSetState {
    return { seq: this.seq, fields: Array.from(this.fields, ([name, models]) => [name, models.save()]) };
  }

  release(): void {
    for (const models of this.fields.values()) models.release();
  }

  private inUse(given: Field): Field {
    const values = this.filter.amendments.parameters.find(({ field }) => field === given.name)?.values;
    return values
      ? entryOf(
          entryOf(amended, given, () => new WeakMap()),
          values,
          () => withParameters(given, values),
        )
      : given;
  }
}
