import type { Reporter } from '#lib/fleet/reporter';
import { FENCE_SENSOR, SEVERITY } from '#lib/protocols/mavlink/constants';
import type { MavFields, MavMessage } from '#lib/protocols/mavlink/message';
import { LinkMessage } from '#proto/events';

/** The end of a failsafe is only a notice, but after a gap it may be all that is heard of one. */
const TELLING = /failsafe|breach|battery|crash/i;
/** Seconds for which a warning explains what follows it, and for which its repeats are no news. */
const [RECENT, REPEATED] = [6, 60];
const MOST_KEPT = 20;

/** What a boat says has gone wrong. Its warnings are journalled. */
export class BoatWords {
  /** It says nothing of this in words. */
  isBreached = false;
  private readonly saidAt = new Map<string, { first: number; last: number }>();

  constructor(
    private readonly link: string,
    private readonly reporter: Pick<Reporter, 'event'>,
  ) {}

  hear({ type, fields }: MavMessage, now: number): void {
    if (type === 'STATUSTEXT') this.note(fields, now);
    if (type === 'FENCE_STATUS') this.isBreached = fields.breach_status !== 0;
    if (type === 'SYS_STATUS')
      this.isBreached = (fields.sensors_enabled & ~fields.sensors_health & FENCE_SENSOR) !== 0;
  }

  /** A sentence that quotes its latest warnings, if there are any. */
  recent(now: number): string | undefined {
    const texts = [...this.saidAt]
      .filter(([, { last }]) => now - last <= RECENT)
      .map(([text]) => `“${text}”`);
    return texts.length > 0 ? `It says ${texts.slice(-3).join(', ')}.` : undefined;
  }

  private note({ severity, text }: MavFields<'STATUSTEXT'>, now: number): void {
    if (!text || (severity > SEVERITY.warning && !TELLING.test(text))) return;
    const { saidAt, link } = this;
    for (const [old, { first, last }] of saidAt)
      if (now - first > REPEATED && now - last > RECENT) saidAt.delete(old);
    const first = saidAt.get(text)?.first;
    if (first === undefined && saidAt.size >= MOST_KEPT) saidAt.delete([...saidAt.keys()][0]);
    saidAt.set(text, { first: first ?? now, last: now });
    if (first === undefined)
      this.reporter.event(undefined, now, {
        $case: 'message',
        message: LinkMessage.create({ link, summary: text }),
      });
  }
}
