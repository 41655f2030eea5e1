import type { Event } from '#proto/events';
import type { Log } from '#runtime/service/log';
import { metrics } from '#runtime/service/metrics';
import { narrate } from '#runtime/service/narrate';

/** Logs and counts what this replica has written, so that each event is told of once. */
export function reportCommit(log: Log, events: readonly Event[]): void {
  for (const event of events) {
    const { body } = event;
    narrate(log, event);
    metrics.events.inc({ kind: body?.$case ?? 'unknown' });
    if (body?.$case === 'readings') metrics.readings.inc(body.readings.items.length);
    if (body?.$case === 'stage') metrics.stages.inc({ stage: body.stage.stage });
  }
}
