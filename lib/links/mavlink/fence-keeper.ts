import type { LocalFrame } from '#lib/core/geo/local-frame';
import type { SafeWater } from '#lib/core/geo/safe-water';
import { FENCE_SENSOR, FRAME, LIST, MAV_COMMAND } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { ask, Errand, type Exchange } from './errand.js';
import { holdsList, type Item, storeList } from './list-transfer.js';
import { answersTo, request } from './requests.js';

/** What any ArduPilot board has room for, however they are shared among polygons. */
export const FENCE_CORNERS = 70;
/** FENCE_TYPE's bit. Its circle about home is left as it is. */
const POLYGONS = 4;
/** Metres inside the fence from which it can be raised without a breach. */
const ROOM = 3;
/** Seconds. */
const RETRY = 60;

/** Puts a fence in a boat's autopilot, so that it stays in safe water without us. */
export class FenceKeeper {
  fault: string | undefined;
  readonly items: Item[];
  private errand: Errand<string | undefined> | undefined;
  private state: 'new' | 'raised' | 'lowered' = 'new';
  private isInside = false;
  private triedAt = -Infinity;

  constructor(
    private readonly fence: SafeWater,
    private readonly frame: LocalFrame,
    private readonly send: (message: MavMessage) => void,
  ) {
    this.items = [fence.boundary, ...fence.keepOuts].flatMap((ring, k) =>
      ring.map((corner) => ({
        command: k === 0 ? MAV_COMMAND.includedCorner : MAV_COMMAND.excludedCorner,
        frame: FRAME.global,
        param1: ring.length,
        ...toUnits(frame.toLatLon(corner)),
      })),
    );
  }

  get summary(): string {
    if (this.state === 'raised') return `Its fence is up, with ${this.items.length} corners.`;
    if (this.errand) return 'Its fence is being raised.';
    if (this.fault) return this.fault;
    return this.isInside
      ? 'Its fence is down, until its next command.'
      : 'Its fence is not raised until it is inside.';
  }

  /** Whether a command should wait. One that brings the boat in from outside must not. */
  isBusy(now: number): boolean {
    return this.errand !== undefined || this.isDue(now);
  }

  hear(message: MavMessage, fix: Fix | undefined, now: number): void {
    const { type, fields } = message;
    if (fix) this.isInside = this.fence.hasRoomAt(this.frame.toPoint(fix), ROOM);
    if (type === 'SYS_STATUS' && this.state === 'raised' && !(fields.sensors_enabled & FENCE_SENSOR))
      this.state = 'lowered';
    this.errand?.hear(message, now);
  }

  /** A fence that someone has lowered, to bring the boat ashore say, stays down until it `isWanted` for a command. */
  tick(now: number, { isFree, isWanted }: { isFree: boolean; isWanted: boolean }): void {
    if (!this.isInside || !(isFree || isWanted)) this.errand = undefined;
    else if (this.errand) this.errand.tick(now);
    else if (this.isDue(now) && (isWanted || this.state === 'new'))
      this.errand = new Errand(this.raise(), this.send, (fault, time) => this.end(fault, time), now);
  }

  private isDue(now: number): boolean {
    return this.state !== 'raised' && this.isInside && now - this.triedAt >= RETRY;
  }

  private *raise(): Exchange<string | undefined> {
    const fault = (yield* holdsList(LIST.fence, this.items))
      ? undefined
      : yield* storeList(LIST.fence, this.items);
    if (fault) return `The boat did not take its fence: ${fault}.`;
    const result = yield* ask({
      say: request(MAV_COMMAND.enableFence, { param1: 1, param2: POLYGONS }),
      answer: answersTo(MAV_COMMAND.enableFence, 'to raise its fence'),
    });
    return result === true ? undefined : `${result} Check that FENCE_TYPE includes polygons.`;
  }

  private end(fault: string | undefined, now: number): void {
    [this.errand, this.fault] = [undefined, fault];
    if (fault) this.triedAt = now;
    else this.state = 'raised';
  }
}
