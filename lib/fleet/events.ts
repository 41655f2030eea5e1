import type { Event, Fix } from '#proto/events';

export type EventBody = NonNullable<Event['body']>;

/** An event not yet in the journal. Unless `time` says otherwise, it happened as it arrived. */
export function newEvent(
  source: Pick<Event, 'campaign' | 'vehicle' | 'actor'>,
  id: string,
  now: number,
  body: EventBody,
  time = now,
): Event {
  const { campaign, vehicle, actor } = source;
  return { id, campaign, vehicle, actor, seq: 0, time, receivedAt: now, body };
}

/** Those of an event that are part of its vehicle's track. */
export function trueFixes({ body }: Pick<Event, 'body'>): Fix[] {
  return body?.$case === 'track' ? body.track.fixes.filter(({ isFalse }) => !isFalse) : [];
}

/** Readings or fixes in one event. At their largest, that many still fit a bus message. */
const BATCH_SIZE = 200;

export function inBatches<Item>(items: readonly Item[]): Item[][] {
  return Array.from({ length: Math.ceil(items.length / BATCH_SIZE) }, (_, k) =>
    items.slice(k * BATCH_SIZE, (k + 1) * BATCH_SIZE),
  );
}
