import pLimit, { type LimitFunction } from 'p-limit';
import { isoTime } from '#lib/api/views';
import type { Event } from '#proto/events';
import type { EncodedAnnouncement } from '#proto/journal';
import { type Bus, MAX_MESSAGE_BYTES } from '#runtime/journal/bus/bus';
import { now } from '#runtime/service/clock';
import { AnnouncedEvents } from '#runtime/journal/announced-events';
import { type DefinedCampaign, openDefinition } from '#runtime/journal/open-definition';
import { unpackRecords } from '#runtime/journal/snapshots/records';
import { Unavailable } from '#runtime/service/unavailable';
import type { Chartroom } from '#runtime/work/chartroom';
import { readFile } from '#services/control/operations/campaigns/file-store';
import type { Database, Transaction } from '../database/database.js';
import type { PlainTransaction } from '../database/plain.js';
import { NotFound } from '#lib/core/refusals';
import { CampaignState } from './campaign-state.js';
import { appendEvents, readEvent, readEvents } from './event-store.js';
import { readSnapshot } from './snapshot-store.js';
import { Ledger } from '#lib/fleet/ledger';

interface Head {
  head: bigint;
  definitionSeq: bigint;
  incarnation: bigint;
}

interface Known {
  state: CampaignState;
  /** False once it has taken in a write that then failed. It is then good only for `lastKnown`. */
  isSound: boolean;
  usedAt: number;
}

export interface WriteOptions {
  /** Submitted events that this write deals with, whether or not it stores them. */
  settles?: string[];
  prechecks?: Ledger['prechecks'];
  /** Creates the campaign with these settings if it does not exist. */
  create?: DefinedCampaign;
}

export interface JournalOptions {
  /** Hears of this process's own writes. */
  onCommit?: (events: readonly Event[]) => void;
  open?: Chartroom['open'];
  onFailure?: (error: unknown) => void;
  /** Seconds for which a writer may sit idle on a campaign's lock. A replica that has frozen then loses it. */
  idleLimit?: number;
}

/** Reads and writes that may wait their turn at one campaign. */
const MAX_WAITING = 2000;
const TRANSACTION_LIMITS = { maxWait: 20_000, timeout: 300_000 };
/** How many finished campaigns are kept in memory, and for how long after they were last asked about. */
const RESTING = { most: 4, seconds: 60 };

/** The one way to read a campaign's state or to add to its journal. */
export class Journal {
  /** The most lately used last. */
  private readonly known = new Map<string, Known>();
  private readonly queues = new Map<string, { run: LimitFunction; users: number }>();
  /** What replicas have announced, which spares reading it back. */
  readonly announced = new AnnouncedEvents();

  constructor(
    private readonly database: Database,
    private readonly bus: Pick<Bus, 'announce'>,
    private readonly options: JournalOptions = {},
  ) {}

  /** `look` must copy what it needs: the state moves on afterwards. */
  read<T>(name: string, look: (state: CampaignState) => T): Promise<T> {
    return this.inTurn(name, async () => {
      const head = await this.database.campaign.findUnique({ where: { name } });
      return look(await this.stateAt(this.database, name, head ?? undefined));
    });
  }

  /** What was last known, for when the database does not answer. It may hold a write that then failed. */
  lastKnown(name: string): CampaignState | undefined {
    return this.known.get(name)?.state;
  }

  /** As `read`, for one who needs the state only as of `seq`, or later. That seldom takes a query. */
  async readAt<T>(name: string, seq: number, look: (state: CampaignState) => T): Promise<T> {
    const found = await this.inTurn(name, () => {
      const known = this.known.get(name);
      if (!known?.isSound) return undefined;
      const { state } = known;
      this.applyAnnounced(state);
      return state.seq >= seq && state.record.definitionSeq === state.campaign.definitionSeq
        ? [look(state)]
        : undefined;
    });
    return found ? found[0] : this.read(name, look);
  }

  /** Commits the ledger's events together with whatever else `change` writes, and then announces them. */
  write<T>(
    name: string,
    change: (ledger: Ledger<CampaignState>, tx: Transaction) => T | Promise<T>,
    options: WriteOptions = {},
  ): Promise<T> {
    return this.commit((work) => this.database.$transaction(work, TRANSACTION_LIMITS), name, change, options);
  }

  /** As `write`, at a fraction of the cost, for a change that needs only SQL. */
  writePlainly<T>(
    name: string,
    change: (ledger: Ledger<CampaignState>, tx: PlainTransaction) => T | Promise<T>,
    options: WriteOptions = {},
  ): Promise<T> {
    return this.commit((work) => this.database.plainly(work), name, change, options);
  }

  private commit<T, Tx extends PlainTransaction>(
    transact: (work: (tx: Tx) => Promise<T>) => Promise<T>,
    name: string,
    change: (ledger: Ledger<CampaignState>, tx: Tx) => T | Promise<T>,
    options: WriteOptions,
  ): Promise<T> {
    return this.inTurn(name, async () => {
      let ledger: Ledger<CampaignState> | undefined;
      let stored: Uint8Array[] = [];
      let before: DefinedCampaign | undefined;
      try {
        const result = await transact(async (tx) => {
          const state = await this.lock(tx, name, options.create);
          [ledger, before] = [new Ledger(state, now(), options.prechecks), state.campaign];
          const changed = await change(ledger, tx);
          stored = await appendEvents(tx, name, ledger.events);
          if (ledger.events.some(({ body }) => body?.$case === 'ending' || body?.$case === 'hold')) {
            const { finished } = state.record;
            await tx.$executeRaw`
              UPDATE campaigns SET finished_at = ${finished ? isoTime(finished.time) : null}::timestamptz, is_resting = ${state.isResting}
              WHERE name = ${name}`;
          }
          return changed;
        });
        this.options.onCommit?.(ledger?.events ?? []);
        this.announce({
          campaign: name,
          incarnation: ledger?.fleet.incarnation,
          head: ledger?.fleet.seq ?? 0,
          events: stored,
          settled: options.settles ?? [],
        });
        return result;
      } catch (error) {
        // The state has taken in events that the database has not.
        const known = this.known.get(name);
        if (known && ledger?.events.length) known.isSound = false;
        if (before && ledger?.fleet.campaign !== before) ledger?.fleet.redefine(before);
        this.options.onFailure?.(error);
        throw error;
      }
    });
  }

  /** Lets go of campaigns that have been deleted, and of finished ones that nobody has asked about lately. */
  tidy(rows: readonly (Pick<Head, 'incarnation'> & { name: string; isResting: boolean })[]): void {
    const byName = new Map(rows.map((row) => [row.name, row]));
    for (const [name, { state, usedAt }] of this.known) {
      const row = byName.get(name);
      const isGone = !row || Number(row.incarnation) > state.incarnation;
      // One that has only just been made may be missing from the list.
      if (isGone ? now() - usedAt > 1 : row.isResting && now() - usedAt > RESTING.seconds) this.forget(name);
    }
  }

  forget(name: string): void {
    this.known.delete(name);
  }

  private async lock(
    tx: PlainTransaction,
    name: string,
    create: DefinedCampaign | undefined,
  ): Promise<CampaignState> {
    const made =
      create &&
      (await tx.$queryRaw<unknown[]>`
        INSERT INTO campaigns (name, has_holds) VALUES (${name}, true) ON CONFLICT DO NOTHING RETURNING name`);
    const idle = `${this.options.idleLimit ?? 0}s`;
    const rows = await tx.$queryRaw<Head[]>`
      SELECT head, definition_seq AS "definitionSeq", incarnation,
        set_config('idle_in_transaction_session_timeout', ${idle}, true)
      FROM campaigns WHERE name = ${name} FOR UPDATE`;
    return create && made?.length
      ? new CampaignState(create, Number(rows[0].incarnation))
      : this.stateAt(tx, name, rows.at(0));
  }

  /** Catches up from the database, where another process may have written. */
  private async stateAt(tx: PlainTransaction, name: string, at: Head | undefined): Promise<CampaignState> {
    const incarnation = Number(at?.incarnation);
    if (this.known.get(name)?.state.incarnation !== incarnation) this.forget(name);
    if (!at) throw new NotFound(`There is no campaign "${name}".`);
    const known = this.known.get(name);
    const isCurrent = known?.state.campaign.definitionSeq === Number(at.definitionSeq);
    const campaign = isCurrent ? known.state.campaign : await this.campaignAt(tx, name, at.definitionSeq);
    const state = known?.isSound
      ? known.state
      : new CampaignState(campaign, incarnation, await unpackRecords(await readSnapshot(tx, name, 'fleet')));
    if (state.campaign !== campaign) state.redefine(campaign);
    this.applyAnnounced(state);
    if (state.seq < at.head) for await (const event of readEvents(tx, name, state.seq)) state.apply(event);
    this.known.delete(name);
    this.known.set(name, { state, isSound: true, usedAt: now() });
    if (!known) this.makeRoom();
    return state;
  }

  private makeRoom(): void {
    const resting = [...this.known].filter(([, { state }]) => state.isResting);
    for (const [name] of resting.slice(0, -RESTING.most)) this.forget(name);
  }

  private async campaignAt(tx: PlainTransaction, name: string, seq: bigint): Promise<DefinedCampaign> {
    return openDefinition(
      await readEvent(tx, name, seq),
      (sha256) => readFile(tx, sha256),
      this.options.open,
    );
  }

  /** Stops at new settings, since the caller may not have seen the head that has them. */
  private applyAnnounced(state: CampaignState): void {
    for (const event of this.announced.after(state.campaign.name, state.seq, state.incarnation)) {
      if (event.body?.$case === 'definition' && event.seq > state.campaign.definitionSeq) return;
      state.apply(event);
    }
  }

  private announce(announcement: EncodedAnnouncement): void {
    const { campaign, events, settled } = announcement;
    // A character takes at most 3 bytes, and a tag with its length at most 4.
    const bytes = events.reduce((sum, { length }) => sum + length + 4, 16);
    const size = [campaign, ...settled].reduce((sum, { length }) => sum + 3 * length + 4, bytes);
    this.bus.announce(size <= MAX_MESSAGE_BYTES ? announcement : { ...announcement, events: [] });
  }

  private async inTurn<T>(name: string, task: () => Promise<T> | T): Promise<T> {
    const queue = this.queues.get(name) ?? { run: pLimit(1), users: 0 };
    if (queue.users >= MAX_WAITING)
      throw new Unavailable(
        `${MAX_WAITING} requests are already waiting at this campaign. Try again shortly.`,
      );
    this.queues.set(name, queue);
    queue.users++;
    try {
      return await queue.run(task);
    } finally {
      if (--queue.users === 0) this.queues.delete(name);
    }
  }
}
