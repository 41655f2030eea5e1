import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Bus } from '#runtime/journal/bus/bus';
import type { Log } from '#runtime/service/log';
import type { Teardown } from '#runtime/service/teardown';
import { announceTrouble } from '../trouble-teller.js';

/** Milliseconds. */
const [LOG_EVERY, ALARM_LASTS, TELL_EVERY] = [60_000, 3_600_000, 2000];

interface Refusal {
  /** As the caller gave it, if it did. */
  imei: string | undefined;
  /** Whether the caller proved to be the provider. */
  isTrusted: boolean;
  message: string;
}

/** Makes known each delivery that did not reach a vehicle's journal, since a provider gives up in the end. */
export class Refusals {
  private readonly holder = randomUUID();
  /** By IMEI, or by '' where a delivery named none. */
  private readonly standing = new LRUCache<string, string>({ max: 20, ttl: ALARM_LASTS });
  private readonly logged = new LRUCache<string, true>({ max: 100, ttl: LOG_EVERY });

  constructor(
    private readonly context: { bus: Bus; log: Log },
    private readonly switchboard: { all: readonly { imei?: string; campaign: string }[] },
    teardown: Teardown,
  ) {
    teardown.every(TELL_EVERY, () => this.standing.forEach((message, imei) => this.tell(imei, message)));
  }

  /** A stranger's call raises no alarm, unless it names one of our modems: then the secret or the address is likely wrong. */
  note({ imei = '', isTrusted, message }: Refusal): void {
    const isOurs = isTrusted || this.campaignsOf(imei).length > 0;
    const key = isOurs ? message : 'a stranger';
    if (!this.logged.has(key)) {
      this.logged.set(key, true);
      this.context.log.warn(message);
    }
    if (isOurs) this.standing.set(imei, message);
  }

  /** A message from this modem has been stored. */
  resolve(imei: string): void {
    for (const key of [imei, '']) if (this.standing.delete(key)) this.tell(key, undefined);
  }

  private campaignsOf(imei: string): string[] {
    return this.switchboard.all.filter((owner) => owner.imei === imei).map(({ campaign }) => campaign);
  }

  private tell(imei: string, trouble: string | undefined): void {
    const owners = this.campaignsOf(imei);
    // An unknown modem may be missing from any campaign.
    const campaign = owners.length === 1 ? owners[0] : '';
    announceTrouble(
      this.context.bus,
      { holder: `${this.holder}/${imei}`, kind: 'satellite', campaign },
      trouble,
    );
  }
}
