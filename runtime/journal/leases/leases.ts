import { randomUUID } from 'node:crypto';
import { messageOf } from '#lib/core/input-error';
import type { JournalServiceClient, RenewLeasesResponse } from '#proto/journal';
import { coalesce } from '#runtime/service/coalesce';
import type { Log } from '#runtime/service/log';
import { metrics } from '#runtime/service/metrics';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { Trouble } from '#runtime/service/trouble';
import { type Lease, Tenure } from './tenure.js';
import { Vigil } from './vigil.js';

/** All in seconds. */
const TERM = 5;
const RENEW_EVERY = 0.5;
/** A holder stops this much before the database would let another start. */
const MARGIN = 1;
/** After an outage every lease has run out, and its holder gets this long to come back for it. */
const GRACE = 3;
/** A lease that nobody takes in this time is taken beyond the fair share. */
const UNCLAIMED = 2;

/**
 * Shares work among the replicas of a service. The database grants each lease to one of them; which to ask for is
 * decided here. A holder that cannot renew keeps its work open, unconfirmed, until it hears that it was replaced.
 */
export class Leases {
  private readonly teardown = new Teardown();
  private readonly holder = randomUUID();
  private readonly tenures = new Map<string, Tenure>();
  private readonly vigil = this.teardown.add(new Vigil());
  private readonly trouble: Trouble;
  private table: RenewLeasesResponse | undefined;
  /** Ages of the last renewal's start, and of the first in an unbroken run. */
  private sinceRenewal = (): number => Infinity;
  private sinceContact: (() => number) | undefined;
  private readonly vacancies = new Map<string, () => number>();
  private readonly closed = new Map<string, () => number>();
  private isClosed = false;

  constructor(
    private readonly control: Pick<JournalServiceClient, 'renewLeases'>,
    private readonly log: Log,
    private readonly service: string,
    /** Where this replica's peers reach it. */
    private readonly address: () => string = () => '',
  ) {
    this.trouble = new Trouble(log, `Cannot renew the ${service}'s leases`);
    this.teardown.every(1000 * RENEW_EVERY, () => void this.renew());
  }

  get isCurrent(): boolean {
    return this.sinceRenewal() < TERM - MARGIN;
  }

  /** The addresses of the other replicas, as last heard. */
  get peers(): string[] {
    return (
      this.table?.replicas.flatMap(({ holder, address }) =>
        holder !== this.holder && address ? [address] : [],
      ) ?? []
    );
  }

  /** The address of the other replica that holds a lease, as last heard. */
  peerHolding(name: string): string | undefined {
    const holder = this.table?.leases.find((lease) => lease.name === name)?.holder;
    return this.table?.replicas.find((peer) => peer.holder === holder && holder !== this.holder)?.address;
  }

  /**
   * Keeps `open`'s work running whenever this replica holds the lease. Work that `isMovable` loses nothing by
   * moving, and is handed to a replica that has less than its share.
   */
  want(name: string, isMovable: boolean, open: (lease: Lease) => Promise<Closable> | Closable): Closable {
    const tenure = new Tenure(name, isMovable, this.log, (epoch) => {
      const isHeld = (): boolean => tenure.epoch === epoch;
      return open({
        epoch,
        isCurrent: () => isHeld() && this.isCurrent,
        isUncontested: () => isHeld() && (this.isCurrent || this.vigil.hasBeenAwakeFor(TERM)),
      });
    });
    this.tenures.set(name, tenure);
    this.closed.delete(name);
    void this.renew();
    return {
      close: async () => {
        if (this.tenures.get(name) === tenure) this.tenures.delete(name);
        await tenure.close();
        if (!this.tenures.has(name)) this.closed.set(name, stopwatch());
      },
    };
  }

  /** Gives every lease up, so that the others need not wait for them to run out. Close their work first. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.teardown.close();
    await this.renew();
    await this.ask(0, [], this.held(), 1).catch(() => undefined);
  }

  private readonly renew = coalesce(async () => {
    if (this.isClosed) return;
    const sinceStart = stopwatch();
    const [take, release] = [this.vacanciesToTake(), [...(await this.shedSurplus()), ...this.unwanted()]];
    const isFirst = !this.table;
    try {
      this.table = await this.ask(TERM, take, release, TERM - MARGIN);
    } catch (error) {
      this.sinceContact = undefined;
      return this.trouble.report(messageOf(error));
    }
    if (!this.isCurrent || !this.sinceContact) this.sinceContact = stopwatch();
    this.sinceRenewal = sinceStart;
    this.trouble.clear();
    const own = this.table.leases.filter(({ holder }) => holder === this.holder);
    const epochs = new Map(own.map(({ name, epoch }) => [name, epoch]));
    for (const [name, tenure] of this.tenures) void tenure.hold(epochs.get(name));
    metrics.leases.set(
      { service: this.service },
      this.held().filter((name) => this.tenures.has(name)).length,
    );
    if (isFirst) void this.renew();
  });

  private ask(
    seconds: number,
    take: string[],
    release: string[],
    wait: number,
  ): Promise<RenewLeasesResponse> {
    const { service, holder } = this;
    return this.control.renewLeases(
      { service, holder, address: this.address(), seconds, take, release },
      { signal: AbortSignal.timeout(1000 * wait) },
    );
  }

  private held(): string[] {
    return this.table?.leases.flatMap(({ name, holder }) => (holder === this.holder ? [name] : [])) ?? [];
  }

  /** Those whose work has been closed for a while, so that its last events are past the fence. */
  private unwanted(): string[] {
    const due = [...this.closed].filter(([, age]) => age() > TERM).map(([name]) => name);
    for (const name of due) this.closed.delete(name);
    return due;
  }

  /** How many more than its fair share this replica holds. */
  private surplus(): number {
    const share = Math.ceil(this.tenures.size / (this.table?.replicas.length ?? 1));
    return this.held().filter((name) => this.tenures.has(name)).length - share;
  }

  private vacanciesToTake(): string[] {
    const { table, vacancies } = this;
    if (!table) return [];
    const alive = new Set(table.replicas.map(({ holder }) => holder));
    const mayReplace = (this.sinceContact?.() ?? 0) > GRACE;
    const taken = new Set(
      table.leases.flatMap(({ name, holder }) => (alive.has(holder) || !mayReplace ? [name] : [])),
    );
    for (const name of vacancies.keys())
      if (taken.has(name) || !this.tenures.has(name)) vacancies.delete(name);
    for (const name of this.tenures.keys())
      if (!taken.has(name) && !vacancies.has(name)) vacancies.set(name, stopwatch());
    const room = -this.surplus();
    return [...vacancies].flatMap(([name, age], k) => (k < room || age() > UNCLAIMED ? [name] : []));
  }

  /** Closes movable work beyond the fair share, and resolves to its leases. */
  private async shedSurplus(): Promise<string[]> {
    const movable = this.held().flatMap((name) => {
      const tenure = this.tenures.get(name);
      return tenure?.mayMove() ? [tenure] : [];
    });
    const shed = this.isCurrent ? movable.slice(0, Math.max(0, this.surplus())) : [];
    await Promise.all(shed.map((tenure) => tenure.giveUp()));
    return shed.map(({ name }) => name);
  }
}

/** Gives the seconds since now. The steady clock stops while a machine sleeps, and the wall clock can be set back. */
function stopwatch(): () => number {
  const [steady, wall] = [performance.now(), Date.now()];
  return () => Math.max(performance.now() - steady, Date.now() - wall) / 1000;
}
