import { fingerprint } from '#lib/core/bytes/fingerprint';
import { clamp } from '#lib/core/numerics/scalar';
import { AlarmChange, type Event } from '#proto/events';
import { type Alarm, causeOf, type Condition, isAlarmKind } from './alarm.js';
import type { AlarmKind } from '#lib/api/vocabulary';

/** The stage of an active alarm whose message has changed. */
export const REWORDED = 'reworded';
/** The least seconds between such changes: for a new alarm, and for one that has stood for an hour. */
const REWORD_EVERY = [3, 60] as const;

/** A campaign's alarms, folded from its journal. */
export class AlarmBook {
  /** Oldest first. */
  readonly byId = new Map<string, Alarm>();
  private readonly active = new Map<string, Alarm>();
  private readonly occurrences = new Map<string, number>();

  apply({ seq, body, time, actor, vehicle }: Event): void {
    // Nothing that a vehicle reports can clear an alarm.
    if (body?.$case !== 'alarm' || vehicle) return;
    const { id, stage, kind, cause, subject, message } = body.alarm;
    const known = this.byId.get(id);
    if (stage === 'raised' && isAlarmKind(kind)) {
      const unanswered = { clearedAt: undefined, acknowledged: undefined };
      const alarm = { id, kind, cause, subject, message, seq, raisedAt: time, wordedAt: time, ...unanswered };
      this.byId.set(id, alarm);
      this.active.set(cause, alarm);
      this.occurrences.set(cause, (this.occurrences.get(cause) ?? 0) + 1);
    }
    if (known && stage === REWORDED) Object.assign(known, { message, wordedAt: time });
    if (known && stage === 'acknowledged') known.acknowledged ??= { actor, time };
    if (known && stage === 'cleared') {
      known.clearedAt = time;
      this.active.delete(known.cause);
    }
  }

  get isActive(): (condition: Omit<Condition, 'message'>) => boolean {
    return (condition) => this.active.has(causeOf(condition));
  }

  /** What brings the book into line with `conditions`. Alarms of kinds that were not `judged` are left as they are. */
  changesFor(conditions: readonly Condition[], judged: readonly AlarmKind[], now: number): AlarmChange[] {
    const holding = new Map(conditions.map((condition) => [causeOf(condition), condition]));
    const raised = [...holding].flatMap(([cause, { kind, subject, message }]) => {
      const earlier = this.occurrences.get(cause) ?? 0;
      // A command fails only once.
      if (this.active.has(cause) || (kind === 'command' && earlier > 0)) return [];
      const id = `${kind}-${fingerprint(cause)}-${earlier + 1}`;
      return [{ id, stage: 'raised', kind, cause, subject, message }];
    });
    const cleared = [...this.active.values()].filter(({ kind, cause, acknowledged }) =>
      kind === 'command' ? acknowledged : judged.includes(kind) && !holding.has(cause),
    );
    const reworded = [...this.active.values()].flatMap(({ id, cause, message, raisedAt, wordedAt }) => {
      const current = holding.get(cause)?.message ?? message;
      const isDue = now - wordedAt >= clamp((now - raisedAt) / 60, ...REWORD_EVERY);
      return current !== message && isDue
        ? AlarmChange.create({ id, stage: REWORDED, message: current })
        : [];
    });
    return [...raised, ...reworded, ...cleared.map(({ id }) => AlarmChange.create({ id, stage: 'cleared' }))];
  }
}
