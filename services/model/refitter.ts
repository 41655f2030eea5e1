import { setImmediate } from 'node:timers/promises';
import type { Campaign } from '#lib/campaign/campaign';
import type { RefitRecord } from '#lib/campaign/field-amendments';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import type { Fit } from '#lib/field/fitting/fit';
import { fitField } from '#lib/field/fitting/fit-field';
import type { FitMethod } from '#lib/field/fitting/fit-methods';
import { fitSites } from '#lib/field/fitting/fit-sites';
import { lateralVariogram } from '#lib/field/fitting/lateral-variogram';
import { withParameters } from '#lib/field/fitting/parameters';
import { newEvent } from '#lib/fleet/events';
import { InputError } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import type { Bus } from '#runtime/journal/bus/bus';
import { now } from '#runtime/service/clock';
import { readJournal } from '#runtime/journal/read-journal';
import type { ReadingFilter } from './reading-filter.js';

/** A refit uses at least this many of the latest readings, and at most twice as many. */
const LATEST_READINGS = 100_000;
/** Seconds before a result that the journal does not show is submitted again. */
const RESEND = 5;

/** Runs the refits that operators ask for, one at a time, pausing often enough for planning to go on. */
export class Refitter {
  /** The share done of each refit that is under way. */
  readonly progress = new Map<string, number>();
  private readonly results = new Map<string, { event: Event; sentAt: number }>();
  private isClosed = false;

  constructor(
    public campaign: Campaign,
    private readonly control: JournalServiceClient,
    private readonly bus: Pick<Bus, 'submit'>,
  ) {}

  async attend(filter: ReadingFilter, fieldNamed: (name: string) => Field | undefined): Promise<void> {
    for (const refit of filter.amendments.refits) {
      const field = fieldNamed(refit.field);
      if (!field || !this.isWanted(refit)) {
        this.results.delete(refit.id);
        continue;
      }
      const result = this.results.get(refit.id) ?? {
        event: await this.outcome(refit, field, filter),
        sentAt: -Infinity,
      };
      this.results.set(refit.id, result);
      if (!this.isWanted(refit) || now() - result.sentAt < RESEND) continue;
      result.sentAt = now();
      await this.bus.submit(result.event);
    }
  }

  close(): void {
    this.isClosed = true;
  }

  private isWanted({ stage }: RefitRecord): boolean {
    return stage === 'running' && !this.isClosed;
  }

  private async outcome(refit: RefitRecord, field: Field, filter: ReadingFilter): Promise<Event> {
    const { id, method } = refit;
    const report = (stage: string, fit: string, reason: string): Event =>
      newEvent({ campaign: this.campaign.name, vehicle: '', actor: 'model' }, `refit/${id}`, now(), {
        $case: 'refit',
        refit: { id, field: field.name, method, stage, fit, reason },
      });
    try {
      return report('ready', JSON.stringify((await this.fit(refit, field, filter)) ?? null), '');
    } catch (error) {
      if (error instanceof InputError) return report('failed', '', error.message);
      throw error;
    } finally {
      this.progress.delete(id);
    }
  }

  /** Undefined if it stops being wanted on the way. */
  private async fit(refit: RefitRecord, field: Field, filter: ReadingFilter): Promise<Fit | undefined> {
    let readings: Reading[] = [];
    for await (const event of readJournal(this.control, this.campaign.name, 0)) {
      for (const reading of filter.readingsOf(event, field)) readings.push(reading);
      if (readings.length > 2 * LATEST_READINGS) readings = readings.slice(-LATEST_READINGS);
    }
    const job = fitField(field, this.campaign.chart.lattice, readings, refit.method as FitMethod);
    while (this.isWanted(refit)) {
      const step = job.next();
      if (step.done) {
        const fitted = withParameters(field, step.value.after.parameters);
        const sites = fitSites(field, this.campaign.chart.lattice, readings);
        return { ...step.value, variogram: lateralVariogram(sites, field, fitted) };
      }
      this.progress.set(refit.id, step.value);
      await setImmediate();
    }
    return undefined;
  }
}
