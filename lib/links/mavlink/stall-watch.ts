import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { LatLon } from '#lib/core/geo/point';
import { SLOWED_BY_FENCE } from '#lib/protocols/mavlink/constants';
import type { MavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { TRANSIT } from '../link.js';

/** Metres. */
const HEADWAY = 3;
/** Seconds of the boat's own time, and longer if it is slow. One that is moving may be going round an obstacle. */
const PATIENCE = { atFence: 12, still: 25, moving: 60 };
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
    const gain = anchor
      ? geodesicDistance(anchor.fix, anchor.target) - geodesicDistance(fix, anchor.target)
      : 0;
    if (!target || anchor?.target !== target || !isSteady || gain > HEADWAY) {
      this.anchor = target && { fix, target, at: now };
      return undefined;
    }
    const seconds = fix.time - anchor.fix.time;
    const isStill = geodesicDistance(anchor.fix, fix) <= 2 * HEADWAY;
    const patience = PATIENCE[isAtFence ? 'atFence' : isStill ? 'still' : 'moving'];
    // The reports of a simulator that runs fast may all be from before it heard of the target.
    if (seconds < Math.max(patience, (4 * HEADWAY) / speed) || now - anchor.at < TRANSIT) return undefined;
    const short = `${geodesicDistance(fix, target).toFixed(0)} m short of its waypoint`;
    return isAtFence
      ? `The boat has stalled at its fence, ${short}, and was told to stop. Check the fence in its autopilot.`
      : `The boat has made no way for ${seconds.toFixed(0)} s, ${short}, and was told to stop. It may be at a fence, aground, fouled or in too strong a current.`;
  }
}
