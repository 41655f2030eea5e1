import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { isoTime } from '#lib/api/views';
import { entryOf } from '#lib/core/maps';
import { Moment } from '#lib/fleet/replay/moment';
import { type DefinedCampaign, openDefinition } from '#runtime/journal/open-definition';
import type { Chartroom } from '#runtime/work/chartroom';
import { readFile } from '../campaigns/file-store.js';
import type { Database } from '#services/control/store/database/database';
import { readEvent, readEvents } from '#services/control/store/journal/event-store';

/** Saved moments for each campaign. As its journal grows they are spread further apart. */
const KEPT = 48;
const FIRST_STRIDE = 1000;

interface Milestones {
  stride: number;
  /** Oldest first. */
  moments: Moment<DefinedCampaign>[];
  inTurn: LimitFunction;
}

/** Campaigns as they were known at earlier positions of their journals. */
export class Past {
  private readonly milestones = new LRUCache<string, Milestones>({
    max: 3,
    ttl: 3_600_000,
    updateAgeOnGet: true,
  });
  private readonly definitions = new LRUCache<string, DefinedCampaign>({ max: 4 });

  constructor(
    private readonly database: Database,
    private readonly open?: Chartroom['open'],
  ) {}

  /**
   * The position just before the first event to arrive after `time`. A gateway that was cut off hands in old
   * arrivals late, and those were not known at the time.
   */
  async positionAt(campaign: string, time: number, head: number): Promise<number> {
    const next = await this.database.journalEntry.findMany({
      where: { campaign, receivedAt: { gt: isoTime(time) } },
      orderBy: { receivedAt: 'asc' },
      take: 200,
      select: { seq: true },
    });
    return Math.max(1, Math.min(head, ...next.map(({ seq }) => Number(seq) - 1)));
  }

  /** The settings that held at a position. */
  async campaignAt(campaign: string, seq: number): Promise<DefinedCampaign> {
    const { database } = this;
    const [row] = await database.$queryRaw<{ seq: bigint; incarnation: bigint }[]>`
      SELECT max(seq) AS seq, (SELECT incarnation FROM campaigns WHERE name = ${campaign})
      FROM journal WHERE campaign = ${campaign} AND kind = 'definition' AND seq <= ${seq}`;
    const key = `${campaign}/${row.incarnation}/${row.seq}`;
    const opened =
      this.definitions.get(key) ??
      (await openDefinition(
        await readEvent(database, campaign, row.seq),
        (hash) => readFile(database, hash),
        this.open,
      ));
    this.definitions.set(key, opened);
    return opened;
  }

  async momentAt(campaign: string, seq: number): Promise<Moment<DefinedCampaign>> {
    const row = await this.database.campaign.findUnique({ where: { name: campaign } });
    const known = entryOf<string, Milestones>(this.milestones, `${campaign}/${row?.incarnation}`, () => ({
      stride: FIRST_STRIDE,
      moments: [],
      inTurn: pLimit(1),
    }));
    return known.inTurn(() => this.fold(campaign, seq, known));
  }

  private async fold(campaign: string, seq: number, known: Milestones): Promise<Moment<DefinedCampaign>> {
    const start = known.moments.findLast(({ fleet }) => fleet.seq <= seq);
    const moment = start?.copy() ?? new Moment(await this.campaignAt(campaign, 1));
    for await (const event of readEvents(this.database, campaign, moment.fleet.seq)) {
      if (event.seq > seq) break;
      if (event.body?.$case === 'definition')
        moment.fleet.redefine(await this.campaignAt(campaign, event.seq));
      moment.apply(event);
      if (event.seq < (known.moments.at(-1)?.fleet.seq ?? 0) + known.stride) continue;
      if (known.moments.push(moment.copy()) <= KEPT) continue;
      known.moments = known.moments.filter((_, k) => k % 2 === 0);
      known.stride *= 2;
    }
    return moment;
  }
}
