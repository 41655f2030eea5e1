import { AUTO_METHOD, type AutoFit } from '#lib/campaign/field-amendments';
import { stageOf, toFit } from '#lib/field/fitting/fit-auto';
import { newEvent } from '#lib/fleet/events';
import type { Event } from '#proto/events';
import type { Bus } from '#runtime/journal/bus/bus';
import { now } from '#runtime/service/clock';
import { tune } from '#runtime/system/tuning/tune';
import type { FieldModels } from './field-models.js';
import type { ReadingFilter } from './reading-filter.js';

/** Seconds before a result that the journal does not show is submitted again. */
const RESEND = 5;

/**
 * Refits each `auto` field when that is due. A result takes effect only when it comes back in the journal, and its id
 * names what it follows, so of several replicas' results the first holds for all.
 */
export class Tuner {
  private readonly results = new Map<string, { basis: number; event: Event; sentAt: number }>();
  private readonly closing = new AbortController();

  constructor(
    private readonly campaign: string,
    private readonly bus: Pick<Bus, 'submit'>,
  ) {}

  async attend({ amendments }: ReadingFilter, models: FieldModels): Promise<void> {
    const { field } = models;
    const learning = amendments.learning.find((each) => each.field === field.name);
    if (!learning) return;
    const { basis } = learning;
    let result = this.results.get(field.name);
    if (result?.basis !== basis) {
      const due = models.dueFit(learning.mark);
      if (!due) return;
      const tuned = await tune(due.task, this.closing.signal);
      const fit: AutoFit = { ...toFit(field, tuned), basis, mark: due.mark };
      const refit = {
        ...{ id: '', field: field.name, method: AUTO_METHOD, stage: stageOf(tuned) },
        ...{ fit: JSON.stringify(fit), reason: tuned.reason },
      };
      const source = { campaign: this.campaign, vehicle: '', actor: 'model' };
      const event = newEvent(source, `refit/${field.name}/${basis}`, now(), { $case: 'refit', refit });
      this.results.set(field.name, (result = { basis, event, sentAt: -Infinity }));
    }
    if (this.closing.signal.aborted || now() - result.sentAt < RESEND) return;
    result.sentAt = now();
    await this.bus.submit(result.event);
  }

  close(): void {
    this.closing.abort();
  }
}
