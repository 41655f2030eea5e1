import pLimit from 'p-limit';
import { InputError } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import type { PastPosition } from '#proto/model';
import { readJournal, readJournalFile } from '#runtime/journal/read-journal';
import { collect } from '#runtime/network/rpc/collect';
import { type DefinedCampaign, openDefinition } from '#runtime/journal/open-definition';
import { ModelSet, type ModelSetState } from './model-set.js';
import { type FilterState, ReadingFilter } from './reading-filter.js';

const KEPT = 16;

interface Saved {
  filter: FilterState;
  models: ModelSetState;
}

/** A campaign's models as they were at earlier journal positions, knowing nothing that arrived later. */
export class PastModels {
  private campaign: DefinedCampaign | undefined;
  private current: ModelSet | undefined;
  /** The positions asked for lately. A later one goes on from the nearest. */
  private saved: Saved[] = [];
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly name: string,
    private readonly control: JournalServiceClient,
  ) {}

  /** The models stay usable until the next call has been answered. */
  at(position: PastPosition): Promise<{ campaign: DefinedCampaign; models: ModelSet }> {
    return this.inTurn(async () => {
      const campaign = await this.define(position.definitionSeq);
      if (this.current?.seq !== position.seq) {
        const built = await this.build(campaign, position.seq);
        this.current?.release();
        this.current = built;
      }
      return { campaign, models: this.current };
    });
  }

  release(): void {
    this.current?.release();
    [this.current, this.saved] = [undefined, []];
  }

  private async define(seq: number): Promise<DefinedCampaign> {
    if (this.campaign?.definitionSeq === seq) return this.campaign;
    this.release();
    const [event] = await collect(this.events(seq - 1, seq));
    return (this.campaign = await openDefinition(event, (sha256) => readJournalFile(this.control, sha256)));
  }

  /** Which readings count is settled first, since an event can take back readings from before it. */
  private async build(campaign: DefinedCampaign, seq: number): Promise<ModelSet> {
    const start = this.saved
      .filter(({ models }) => models.seq <= seq)
      .sort((a, b) => b.models.seq - a.models.seq)
      .at(0);
    const filter = new ReadingFilter(campaign, structuredClone(start?.filter));
    const since = new Set<string>();
    let from = start?.models;
    for await (const event of this.events(start?.models.seq ?? 0, seq)) {
      const changed = filter.apply(event);
      if (changed === 'all' || changed.some((id) => !since.has(id))) from = undefined;
      if (from && event.body?.$case === 'readings')
        for (const { id } of event.body.readings.items) since.add(id);
    }
    const models = new ModelSet(campaign, filter, from);
    for await (const event of this.events(models.seq, seq)) models.apply(event);
    this.saved = [...this.saved, { filter: filter.save(), models: models.save() }].slice(-KEPT);
    return models;
  }

  private async *events(after: number, until: number): AsyncGenerator<Event> {
    if (after >= until) return;
    for await (const event of readJournal(this.control, this.name, after)) {
      yield event;
      if (event.seq === until) return;
    }
    throw new InputError(`The journal of ${this.name} has no position ${until}.`);
  }
}
