import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { SLOWED_BY_FENCE } from '#lib/protocols/mavlink/constants';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { TRANSIT } from '../link.js';

/** Metres. */
const HEADWAY = 3;
/** Seconds of the boat's own time, or as long as it should take to make four times that headway. */
const PATIENCE = { atFence: 12, elsewhere: 25 };
const LONGEST_GAP = 10;

/** Notices a boat that makes no way towards its target. At a fence it stops 2 m short, and says nothing. */
export class StallWatch {
  private isAtFence = false;
  private anchor: { fix: Fix; target: LatLon; at: number } | undefined;
  private lastTime = NaN;

  hear({ type, fields }: MavMessage): void {
    if (type === 'FENCE_STATUS') this.isAtFence = fields.breach_mitigation === SLOWED_BY_FENCE;
  }

  /** Why the boat is taken to have stalled, if it is. */
  judge(fix: Fix, target: LatLon | undefined, speed: number, now: number): string | undefined {
    const { anchor, isAtFence } = this;
    const isSteady = Math.abs(fix.time - this.lastTime) <= LONGEST_GAP;
    this.lastTime = fix.time;
    if (
      !target ||
      anchor?.target !== target ||
      !isSteady ||
      this.headway(anchor.fix, fix, target) > HEADWAY
    ) {
      this.anchor = target && { fix, target, at: now };
      return undefined;
    }
    const seconds = fix.time - anchor.fix.time;
    if (seconds < Math.max(PATIENCE[isAtFence ? 'atFence' : 'elsewhere'], (4 * HEADWAY) / speed))
      return undefined;
    // The reports of a simulator that runs fast may all be from before it heard of the target.
    if (now - anchor.at < TRANSIT) return undefined;
    const short = `${geodesicDistance(fix, target).toFixed(0)} m short of its waypoint`;
    return isAtFence
      ? `The boat has stalled at its fence, ${short}, and was told to stop. Check the fence in its autopilot.`
      : `The boat has made no way for ${seconds.toFixed(0)} s, ${short}, and was told to stop. It may be at a fence, aground or fouled.`;
  }

  /** A boat may go the long way round an obstacle, but creeping along a fence leads nowhere. */
  private headway(from: Fix, to: Fix, target: LatLon): number {
    return this.isAtFence
      ? geodesicDistance(from, target) - geodesicDistance(to, target)
      : geodesicDistance(from, to);
  }
}
