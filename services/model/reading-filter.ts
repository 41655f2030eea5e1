import { amend, type Amendments, noAmendments, rejectedFrom } from '#lib/campaign/field-amendments';
import { fieldReadings, type ReadingFrame } from '#lib/campaign/field-readings';
import type { Reading } from '#lib/field/field-model';
import { usableValues } from '#lib/data/quality/usable-values';
import { type Field, variesInTime } from '#lib/field/field';
import { FUTURE, JournalPresent, type PresentState } from '#lib/fleet/clock/journal-present';
import type { Event, Observation } from '#proto/events';

export interface FilterState {
  amendments: Amendments;
  present: PresentState;
  /** By id, what now stands for an observation: itself with new flags, or nothing. */
  overrides: [id: string, observation: Observation | null][];
}

/** Knows which of the journal's readings count, by all that the journal has said of them since. */
export class ReadingFilter {
  readonly amendments: Amendments;
  private readonly present: JournalPresent;
  private readonly overrides: Map<string, Observation | null>;

  constructor(
    private readonly campaign: ReadingFrame,
    saved?: FilterState,
  ) {
    this.amendments = saved?.amendments ?? noAmendments();
    this.present = new JournalPresent(saved?.present);
    this.overrides = new Map(saved?.overrides);
  }

  /** Returns the ids of the earlier observations that the event changes, or `all` if models must start again. */
  apply(event: Event): string[] | 'all' {
    const { body } = event;
    this.present.apply(event);
    if (body?.$case === 'readings') {
      const replaced = body.readings.replaces.filter((id) => this.overrides.get(id) !== null);
      for (const id of replaced) this.overrides.set(id, null);
      return replaced;
    }
    if (body?.$case !== 'revisions') return amend(this.amendments, event) ? 'all' : [];
    const usable = (observation: Observation): string => Object.keys(usableValues(observation)).join();
    return body.revisions.changes.flatMap(({ reading, earlier }) => {
      if (
        !reading ||
        this.overrides.get(reading.id) === null ||
        usable(reading) === usable({ ...reading, quality: earlier })
      )
        return [];
      this.overrides.set(reading.id, reading);
      return [reading.id];
    });
  }

  readingsOf(event: Event, field: Field): Reading[] {
    const { body } = event;
    if (body?.$case !== 'readings') return [];
    const isRejected = rejectedFrom(this.amendments, field.name);
    const { items } = body.readings;
    const standing = items.some(({ id }) => this.overrides.has(id))
      ? items.flatMap((item) => (this.overrides.has(item.id) ? (this.overrides.get(item.id) ?? []) : item))
      : items;
    const readings = fieldReadings(
      this.campaign,
      field.name,
      standing.filter((item) => !isRejected(item)),
    );
    return variesInTime(field) && event.receivedAt > 0 ? this.untilArrival(event, readings) : readings;
  }

  /**
   * A map is of its latest reading's time, so one from the future would fade all the rest. Older journals hold such
   * readings unflagged. A vehicle's were taken at about their arrival, and anyone else's could be from any time.
   */
  private untilArrival(event: Event, readings: Reading[]): Reading[] {
    const present = this.present.at(event);
    return readings.flatMap((reading) => {
      if (reading.time <= present + FUTURE) return reading;
      return event.vehicle ? { ...reading, time: present } : [];
    });
  }

  save(): FilterState {
    return {
      amendments: structuredClone(this.amendments),
      present: structuredClone(this.present.state),
      overrides: [...this.overrides],
    };
  }
}
