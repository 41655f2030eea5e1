import type { Event } from '#proto/events';
import { Announcement } from '#proto/journal';
import { type Bus, MAX_MESSAGE_BYTES } from '#runtime/bus/bus';
import { now } from '#runtime/clock';
import { type DefinedCampaign, openDefinition } from '#runtime/journal/open-definition';
import { Unavailable } from '#runtime/unavailable';
import { readFile } from '../campaigns/file-store.js';
import type { Database, Transaction } from '../database/database.js';
import { NotFound } from '#lib/fleet/refusals';
import { CampaignState } from './campaign-state.js';
import { insertEvents, readEvent, readEvents } from './event-store.js';
import { Ledger } from '#lib/fleet/ledger';

interface Head {
  head: bigint;
  definitionSeq: bigint;
}

export interface WriteOptions {
  /** Submitted events that this write deals with, whether or not it stores them. */
  settles?: string[];
  /** Creates the campaign with these settings if it does not exist. */
  create?: DefinedCampaign;
}

export interface JournalOptions {
  /** Hears of this process's own writes. */
  onCommit?: (events: readonly Event[]) => void;
  /** Seconds for which a writer may sit idle on a campaign's lock. A replica that has frozen then loses it. */
  idleLimit?: number;
}

/** Reads and writes that may wait their turn at one campaign. */
const MAX_WAITING = 2000;
const TRANSACTION_LIMITS = { maxWait: 20_000, timeout: 300_000 };

/** The one way to read a campaign's state or to add to its journal. */
export class Journal {
  private readonly states = new Map<string, CampaignState>();
  private readonly queues = new Map<string, Promise<unknown>>();
  private readonly waiting = new Map<string, number>();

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

  /** Commits the ledger's events together with whatever else `change` writes, and then announces them. */
  write<T>(
    name: string,
    change: (ledger: Ledger, tx: Transaction, state: CampaignState) => T | Promise<T>,
    options: WriteOptions = {},
  ): Promise<T> {
    return this.inTurn(name, async () => {
      let ledger: Ledger | undefined;
      try {
        const result = await this.database.$transaction(async (tx) => {
          const state = await this.lock(tx, name, options.create);
          ledger = new Ledger(state, now());
          const changed = await change(ledger, tx, state);
          await commit(tx, name, ledger);
          return changed;
        }, TRANSACTION_LIMITS);
        this.options.onCommit?.(ledger?.events ?? []);
        this.announce({
          campaign: name,
          head: ledger?.fleet.seq ?? 0,
          events: ledger?.events ?? [],
          settled: options.settles ?? [],
        });
        return result;
      } catch (error) {
        // The state has taken in events that the database has not.
        if (ledger?.events.length) this.states.delete(name);
        throw error;
      }
    });
  }

  private async lock(
    tx: Transaction,
    name: string,
    create: DefinedCampaign | undefined,
  ): Promise<CampaignState> {
    if (create && (await tx.campaign.createMany({ data: [{ name }], skipDuplicates: true })).count === 1) {
      return new CampaignState(create);
    }
    const idle = `${this.options.idleLimit ?? 0}s`;
    const rows = await tx.$queryRaw<Head[]>`
      SELECT head, definition_seq AS "definitionSeq", set_config('idle_in_transaction_session_timeout', ${idle}, true)
      FROM campaigns WHERE name = ${name} FOR UPDATE`;
    return this.stateAt(tx, name, rows.at(0));
  }

  /** Catches up from the database, where another process may have written. */
  private async stateAt(tx: Transaction, name: string, at: Head | undefined): Promise<CampaignState> {
    if (!at) throw new NotFound(`There is no campaign "${name}".`);
    let state = this.states.get(name);
    if (state?.campaign.definitionSeq !== Number(at.definitionSeq)) {
      const definition = await readEvent(tx, name, at.definitionSeq);
      state = new CampaignState(await openDefinition(definition, (sha256) => readFile(tx, sha256)));
      this.states.set(name, state);
    }
    if (state.seq < at.head) for await (const event of readEvents(tx, name, state.seq)) state.apply(event);
    return state;
  }

  private announce(announcement: Announcement): void {
    const fits = Announcement.encode(announcement).finish().length <= MAX_MESSAGE_BYTES;
    this.bus.announce(fits ? announcement : { ...announcement, events: [] });
  }

  private inTurn<T>(name: string, task: () => Promise<T>): Promise<T> {
    const waiting = this.waiting.get(name) ?? 0;
    if (waiting >= MAX_WAITING)
      return Promise.reject(
        new Unavailable(`${MAX_WAITING} requests are already waiting at this campaign. Try again shortly.`),
      );
    this.waiting.set(name, waiting + 1);
    const result = (this.queues.get(name) ?? Promise.resolve()).then(task);
    const turn: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => {
        this.waiting.set(name, (this.waiting.get(name) ?? 1) - 1);
        if (this.queues.get(name) === turn) for (const map of [this.queues, this.waiting]) map.delete(name);
      });
    this.queues.set(name, turn);
    return result;
  }
}

async function commit(tx: Transaction, name: string, { events, fleet }: Ledger): Promise<void> {
  if (events.length === 0) return;
  await insertEvents(tx, name, events);
  const definitionSeq = events.findLast(({ body }) => body?.$case === 'definition')?.seq;
  await tx.campaign.update({ where: { name }, data: { head: fleet.seq, definitionSeq } });
}
