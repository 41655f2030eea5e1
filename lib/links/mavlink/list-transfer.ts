// MAVLink's mission protocol, by which an autopilot's lists are written and read: its mission, and its fence.
import { LIST, LIST_RESULT } from '#lib/protocols/mavlink/constants';
import { type MavFields, type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import { ask, type Exchange, waitUntil } from './errand.js';

export type Item = Partial<MavFields<'MISSION_ITEM_INT'>>;

const ATTEMPTS = 5;
/** Seconds between them, in which another console's upload may end. */
const PAUSE = 2;
const REFUSALS: Partial<Record<number, string>> = {
  [LIST_RESULT.accepted]: 'what it holds differs from what was sent',
  [LIST_RESULT.error]: 'it reports an error',
  [LIST_RESULT.noSpace]: 'it has no room for so many items',
  [LIST_RESULT.denied]: 'another console is uploading',
  [LIST_RESULT.cancelled]: 'the upload timed out',
};
/** A repeated item or request draws these, though all is well. */
const ECHOES = [LIST_RESULT.accepted, LIST_RESULT.error, LIST_RESULT.outOfOrder];

/**
 * Makes the autopilot hold the items, or says why it does not. Only reading them back counts as proof. A mission is
 * overwritten item by item, so it is cleared first, and what an abandoned upload leaves holds nothing of the last.
 */
export function* storeList(list: number, items: readonly Item[]): Exchange<string | undefined> {
  for (let attempt = 1; ; attempt++) {
    let result = list === LIST.mission ? yield* clear(list) : LIST_RESULT.accepted;
    if (result === LIST_RESULT.accepted) {
      result = yield* write(list, items);
      if (yield* holdsList(list, items)) return undefined;
    }
    if (attempt === ATTEMPTS || result === LIST_RESULT.noSpace)
      return REFUSALS[result] ?? `it answers with result ${result}`;
    yield* waitUntil((yield* waitUntil()) + PAUSE);
  }
}

export function* holdsList(list: number, items: readonly Item[]): Exchange<boolean> {
  const countIsRight = (message: MavMessage): boolean | undefined => {
    if (message.type === 'MISSION_COUNT' && isOf(list, message)) return message.fields.count === items.length;
    const result = resultIn(list, message);
    return result === undefined || ECHOES.includes(result) ? undefined : false;
  };
  if (
    !(yield* ask({ say: mavMessage('MISSION_REQUEST_LIST', { mission_type: list }), answer: countIsRight }))
  )
    return false;
  // A mission's first item is the autopilot's own home.
  for (let seq = list === LIST.mission ? 1 : 0; seq < items.length; seq++) {
    const isSame = yield* ask({
      say: mavMessage('MISSION_REQUEST_INT', { seq, mission_type: list }),
      answer(message) {
        if (message.type === 'MISSION_ITEM_INT' && isOf(list, message) && message.fields.seq === seq)
          return matches(message.fields, items[seq]);
        return countIsRight(message) === false ? false : undefined;
      },
    });
    if (!isSame) return false;
  }
  return true;
}

function clear(list: number): Exchange<number> {
  return ask({
    say: mavMessage('MISSION_CLEAR_ALL', { mission_type: list }),
    answer: (message) => resultIn(list, message),
  });
}

/** The autopilot asks for each item in turn, and may start again. */
function* write(list: number, items: readonly Item[]): Exchange<number> {
  let say: MavMessage = mavMessage('MISSION_COUNT', { count: items.length, mission_type: list });
  for (let sent = -1; ;) {
    const reply = yield* ask<{ seq: number } | number>({
      say,
      answer(message) {
        const { type, fields } = message;
        if ((type === 'MISSION_REQUEST' || type === 'MISSION_REQUEST_INT') && isOf(list, message))
          return fields.seq < items.length ? fields : undefined;
        const result = resultIn(list, message);
        const isEarly = result === LIST_RESULT.accepted && sent < items.length - 1;
        return isEarly || result === LIST_RESULT.outOfOrder ? undefined : result;
      },
    });
    if (typeof reply === 'number') return reply;
    sent = reply.seq;
    say = mavMessage('MISSION_ITEM_INT', { ...items[sent], seq: sent, autocontinue: 1, mission_type: list });
  }
}

function isOf(list: number, { fields }: MavMessage): boolean {
  return 'mission_type' in fields && fields.mission_type === list;
}

function resultIn(list: number, message: MavMessage): number | undefined {
  return message.type === 'MISSION_ACK' && isOf(list, message) ? message.fields.type : undefined;
}

function matches(held: MavFields<'MISSION_ITEM_INT'>, item: Item): boolean {
  return (
    (['command', 'x', 'y'] as const).every((name) => held[name] === (item[name] ?? 0)) &&
    (['param1', 'param2'] as const).every((name) => held[name] === Math.fround(item[name] ?? 0))
  );
}
