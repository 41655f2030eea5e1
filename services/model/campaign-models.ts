import pLimit from 'p-limit';
import { releasePrior } from '#lib/field/create-model';
import { messageOf } from '#lib/core/input-error';
import type { Event } from '#proto/events';
import type { JournalServiceClient } from '#proto/journal';
import { now } from '#runtime/service/clock';
import { coalesce } from '#runtime/service/coalesce';
import type { Projection } from '#runtime/journal/campaign-follower';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import { readJournal } from '#runtime/journal/read-journal';
import { holdingDigest, modelsDigest } from '#runtime/journal/settings-digest';
import type { ServiceContext } from '#runtime/service/service-context';
import { Trouble } from '#runtime/service/trouble';
import { carriedOver } from './carry-over.js';
import { Checkpoints } from './checkpoints.js';
import type { FieldModels } from './field-models.js';
import { ModelSet, type ModelSetState } from './model-set.js';
import { PastModels } from './past-models.js';
import { ReadingFilter } from './reading-filter.js';
import { Refitter } from './refitter.js';
import { SnapshotStore } from './snapshot-store.js';
import { Tuner } from './tuner.js';

/** Seconds between rebuilds that nobody is waiting for, and between snapshots. */
const REBUILD_PAUSE = 2;
const SNAPSHOT_INTERVAL = { least: 30, most: 300 };
/** So many events since a snapshot would slow a restart, even with few readings among them. */
const MANY_EVENTS = 3000;

/** A campaign's models, fed with its journal. When the past changes, new ones are built while the old ones answer. */
export class CampaignModels implements Projection {
  readonly snapshots: SnapshotStore;
  readonly refitter: Refitter;
  readonly past: PastModels;
  private readonly tuner: Tuner;
  private filter: ReadingFilter;
  private models: ModelSet;
  private readonly checkpoints = new Checkpoints();
  /** How often the past has changed, and how many of those changes the models take in. */
  private changes = 0;
  private builtFor = 0;
  private rebuiltAt = -Infinity;
  private checkpointAt = now();
  private snapshotAt = -Infinity;
  private isClosed = false;
  private readonly inTurn = pLimit(1);
  private readonly chores: (() => Promise<void>)[];

  constructor(
    /** Later settings are taken up only if the models depend on what they change. */
    public campaign: DefinedCampaign,
    private readonly control: JournalServiceClient,
    { bus, log }: Pick<ServiceContext, 'bus' | 'log'>,
  ) {
    this.filter = new ReadingFilter(campaign);
    this.models = new ModelSet(campaign, this.filter);
    this.snapshots = new SnapshotStore(campaign, control, log);
    this.refitter = new Refitter(campaign, control, bus);
    this.tuner = new Tuner(campaign.name, bus);
    this.past = new PastModels(campaign.name, control);
    const chore = (what: string, task: () => Promise<void>): (() => Promise<void>) => {
      const trouble = new Trouble(log, `Cannot ${what} the models of ${campaign.name}`);
      return coalesce(async () => {
        try {
          if (!this.isClosed) await task();
          trouble.clear();
        } catch (error) {
          if (!this.isClosed) trouble.report(messageOf(error));
        }
      });
    };
    this.chores = [
      chore('rebuild', () => (now() - this.rebuiltAt > REBUILD_PAUSE ? this.settle() : Promise.resolve())),
      chore('save', () => this.save()),
      chore('refit', () => this.refitter.attend(this.filter, (name) => this.fieldNamed(name)?.field)),
      chore('tune', () => this.tune()),
    ];
  }

  get isRebuilding(): boolean {
    return this.builtFor < this.changes;
  }

  get seq(): number {
    return this.models.seq;
  }

  get isBusy(): boolean {
    return this.refitter.progress.size > 0;
  }

  fieldNamed(name: string): FieldModels | undefined {
    return this.models.fields.get(name);
  }

  async resume(): Promise<number> {
    const snapshot = await this.snapshots.read();
    if (!snapshot) return 0;
    this.filter = new ReadingFilter(this.campaign, snapshot.filter);
    this.models = new ModelSet(this.campaign, this.filter, snapshot.models);
    this.checkpoints.add(snapshot.models);
    return this.seq;
  }

  /** A field's readings are read again only if the new settings would hold them otherwise. The old models answer meanwhile. */
  redefine(campaign: DefinedCampaign, event: Event): Promise<void> {
    return this.inTurn(async () => {
      const before = this.campaign;
      if (modelsDigest(campaign) === modelsDigest(before)) return;
      const filter = new ReadingFilter(campaign, this.filter.save());
      filter.apply(event);
      const unfed = new ModelSet(campaign, filter);
      const kept = [...unfed.fields].flatMap(([name, { field }]): ModelSetState['fields'] => {
        const isKept = !this.isRebuilding && holdingDigest(campaign, name) === holdingDigest(before, name);
        const models = isKept ? this.fieldNamed(name) : undefined;
        const state = models && carriedOver(models, before.chart.lattice, field, campaign.chart.lattice);
        return state ? [[name, state]] : [];
      });
      const fields = campaign.fields.filter(({ name }) => !kept.some(([other]) => other === name));
      const rest = new ModelSet({ ...campaign, fields }, filter);
      if (fields.length > 0) await this.feed(rest);
      const saved = { seq: this.seq, fields: [...kept, ...rest.save().fields] };
      for (const models of [unfed, rest, this.models]) models.release();
      for (const { field } of this.models.fields.values()) releasePrior(field, before.chart.lattice);
      [this.campaign, this.refitter.campaign, this.filter] = [campaign, campaign, filter];
      [this.models, this.builtFor] = [new ModelSet(campaign, filter, saved), this.changes];
      this.checkpoints.clear();
      this.snapshots.redefine(campaign);
      [this.checkpointAt, this.snapshotAt] = [-Infinity, -Infinity];
    });
  }

  apply(event: Event): void {
    const changed = this.filter.apply(event);
    if (changed === 'all') this.checkpoints.clear();
    else for (const id of changed) this.checkpoints.takeBack(id);
    if (changed === 'all' || changed.length > 0) this.changes++;
    if (event.body?.$case === 'readings') this.checkpoints.note(event.body.readings.items);
    this.models.apply(event);
  }

  caughtUp(): void {
    for (const chore of this.chores) void chore();
  }

  /** Resolves once the models take in every change so far. */
  readonly settle = coalesce(() =>
    this.inTurn(async () => {
      if (!this.isRebuilding) return;
      const { changes } = this;
      const next = new ModelSet(this.campaign, this.filter, this.checkpoints.latest);
      // Events go on arriving, also as a read ends.
      while (next.seq < this.seq) await this.feed(next);
      this.models.release();
      this.models = next;
      this.builtFor = changes;
      this.rebuiltAt = now();
    }),
  );

  close(): void {
    this.isClosed = true;
    this.refitter.close();
    this.tuner.close();
    this.past.release();
    this.models.release();
  }

  /** Gives other models the journal up to where these are. */
  private async feed(next: ModelSet): Promise<void> {
    const until = this.seq;
    for await (const event of readJournal(this.control, this.campaign.name, next.seq)) {
      if (this.isClosed || event.seq > this.seq) break;
      next.apply(event);
    }
    if (next.seq < until) throw new Error(`The journal was not read past position ${next.seq}.`);
  }

  private async tune(): Promise<void> {
    for (const { name, auto } of this.campaign.fields) {
      const models = auto && !this.isRebuilding && !this.isClosed && this.fieldNamed(name);
      if (models) await this.tuner.attend(this.filter, models);
    }
  }

  private async save(): Promise<void> {
    const behind = this.seq - this.snapshots.seq;
    const isStale =
      now() - this.checkpointAt > SNAPSHOT_INTERVAL[behind > MANY_EVENTS ? 'least' : 'most'] && behind > 0;
    if (!(this.checkpoints.isDue || isStale) || this.isRebuilding) return;
    const models = this.models.save();
    this.checkpoints.add(models);
    this.checkpointAt = now();
    if (now() - this.snapshotAt < SNAPSHOT_INTERVAL.least) return;
    this.snapshotAt = now();
    await this.snapshots.write({ models, filter: this.filter.save() });
  }
}
