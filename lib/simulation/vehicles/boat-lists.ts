import { LIST, LIST_RESULT, MISSION_STATE, SEVERITY } from '#lib/protocols/mavlink/constants';
import { type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import type { Packet } from '#lib/protocols/mavlink/packet';
import type { BoatState, StoredItem } from './boat-state.js';

/** By LIST. */
const MOST_ITEMS = [655, 84];
/** Seconds before it asks for an item again, and before it gives an upload up. */
const [ASK_AGAIN, GIVE_UP] = [1, 8];

interface Console {
  target_system: number;
  target_component: number;
}

interface Upload {
  from: Console;
  count: number;
  next: number;
  heardAt: number;
  askedAt: number;
  /** A mission's go straight into the one that is there. A fence's are kept apart until the last has come. */
  items: StoredItem[];
}

/** ArduPilot's end of the mission protocol. */
export class BoatLists {
  private readonly uploads = new Map<number, Upload>();

  constructor(
    private readonly state: BoatState,
    private readonly send: (message: MavMessage) => void,
    private readonly now: () => number,
  ) {}

  receive({ system, component, message: { type, fields } }: Packet): void {
    if (!('mission_type' in fields) || fields.mission_type > LIST.fence || type === 'MISSION_ACK') return;
    const list = fields.mission_type;
    const from = { target_system: system, target_component: component };
    const [upload, items] = [this.uploads.get(list), this.state.lists[list]];
    const isBusy =
      upload && (upload.from.target_system !== system || upload.from.target_component !== component);
    const isReading = type === 'MISSION_REQUEST_LIST' || type === 'MISSION_REQUEST_INT';
    if (isBusy || (upload && isReading)) return this.answer(list, from, LIST_RESULT.denied);
    if (type === 'MISSION_CLEAR_ALL') this.answer(list, from, this.clear(list));
    if (type === 'MISSION_COUNT') this.begin(list, from, fields.count);
    if (type === 'MISSION_ITEM_INT') this.take(list, from, fields);
    if (!isReading) return;
    const item = type === 'MISSION_REQUEST_INT' ? items.at(fields.seq) : undefined;
    if (item) return this.send(mavMessage('MISSION_ITEM_INT', { ...item, ...from }));
    this.send(mavMessage('MISSION_COUNT', { ...from, count: items.length, mission_type: list }));
    if (type === 'MISSION_REQUEST_INT') this.answer(list, from, LIST_RESULT.outOfOrder);
  }

  step(): void {
    for (const [list, upload] of this.uploads) {
      if (this.now() - upload.heardAt > GIVE_UP) this.end(list, upload, LIST_RESULT.cancelled);
      else if (this.now() - upload.askedAt > ASK_AGAIN) this.ask(list, upload);
    }
  }

  private clear(list: number): number {
    const { state } = this;
    this.uploads.delete(list);
    if (list === LIST.mission) {
      if (state.isArmed && state.mission.state === MISSION_STATE.active) return LIST_RESULT.error;
      state.mission = { seq: 0, state: MISSION_STATE.none };
    }
    state.lists[list] = [];
    return LIST_RESULT.accepted;
  }

  private begin(list: number, from: Console, count: number): void {
    this.uploads.delete(list);
    if (count > MOST_ITEMS[list]) return this.answer(list, from, LIST_RESULT.noSpace);
    const items = list === LIST.mission ? this.state.lists[list] : [];
    items.splice(count);
    const upload = { from, count, next: 0, heardAt: this.now(), askedAt: 0, items };
    this.uploads.set(list, upload);
    this.proceed(list, upload);
  }

  private take(list: number, from: Console, item: StoredItem): void {
    const upload = this.uploads.get(list);
    if (!upload) return this.answer(list, from, LIST_RESULT.error);
    if (item.seq !== upload.next) return this.answer(list, from, LIST_RESULT.outOfOrder);
    upload.items[upload.next++] = item;
    upload.heardAt = this.now();
    this.proceed(list, upload);
  }

  private proceed(list: number, upload: Upload): void {
    if (upload.next < upload.count) return this.ask(list, upload);
    const isSound =
      list === LIST.mission || ringsOf(upload.items).every((ring) => ring.length === ring[0].param1);
    if (isSound) this.state.lists[list] = upload.items;
    this.end(list, upload, isSound ? LIST_RESULT.accepted : LIST_RESULT.error);
    if (!isSound)
      this.send(mavMessage('STATUSTEXT', { severity: SEVERITY.warning, text: 'Fence validation failed' }));
  }

  /** It asks by the older message, though it wants the newer item. */
  private ask(list: number, upload: Upload): void {
    upload.askedAt = this.now();
    this.send(mavMessage('MISSION_REQUEST', { ...upload.from, seq: upload.next, mission_type: list }));
  }

  private end(list: number, { from }: Upload, result: number): void {
    this.uploads.delete(list);
    this.answer(list, from, result);
  }

  private answer(list: number, to: Console, result: number): void {
    this.send(mavMessage('MISSION_ACK', { ...to, type: result, mission_type: list }));
  }
}

/** A fence's items by polygon. Each gives its polygon's number of corners. */
export function ringsOf(items: readonly StoredItem[]): StoredItem[][] {
  const rings: StoredItem[][] = [];
  for (let at = 0; at < items.length; at += rings[rings.length - 1].length)
    rings.push(items.slice(at, at + Math.max(3, items[at].param1)));
  return rings;
}
