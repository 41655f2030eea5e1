import type { Event } from '#proto/events';

/** Seconds beyond the present from which a reading's time cannot be true. */
export const FUTURE = 300;
/** Seconds that an uncorrected fast clock may gain unheard, as on a dive. */
const UNHEARD_GAIN = 900;

export interface PresentState {
  isRehearsal: boolean;
  /** From each journal position on, how far fast vehicles had run ahead of the wall clock. */
  leads: [seq: number, lead: number][];
}

/** The campaign's time when each event arrived. It is ours, unless simulated vehicles have run ahead. */
export class JournalPresent {
  constructor(readonly state: PresentState = { isRehearsal: false, leads: [] }) {}

  apply({ body, seq, vehicle, receivedAt }: Event): void {
    const { state } = this;
    if (body?.$case === 'definition') state.isRehearsal = body.definition.simulated;
    if (!vehicle || (body?.$case !== 'track' && body?.$case !== 'readings')) return;
    for (const item of body.$case === 'track' ? body.track.fixes : body.readings.items) {
      const [lead, known] = [item.time - receivedAt, state.leads.at(-1)?.[1] ?? 0];
      const isBelieved = state.isRehearsal || ('heldAt' in item && item.heldAt !== undefined);
      // Each step is larger than the last, so that few are kept.
      if (lead > known + FUTURE / 2 && (isBelieved || lead < known + UNHEARD_GAIN))
        state.leads.push([seq, 1.02 * lead]);
    }
  }

  /** Of an event that has been applied. */
  at({ seq, receivedAt }: Event): number {
    return receivedAt + (this.state.leads.findLast(([from]) => from <= seq)?.[1] ?? 0);
  }
}
