import type { LocalFrame } from '#lib/core/geo/local-frame';
import { moved, type Point, towards } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import type { Helm } from '#lib/planning/motion/dynamics';
import { LIST, MAV_COMMAND } from '#lib/protocols/mavlink/constants';
import { fromUnits } from '#lib/protocols/mavlink/degrees';
import { ringsOf } from './boat-lists.js';
import type { BoatState, StoredItem } from './boat-state.js';

/** Metres short of its fence at which it stops, and how far ahead it looks. */
const [MARGIN, REACH] = [2, 30];
/** The share of the way that is left which it covers each second. */
const APPROACH = 0.25;
const EVERYWHERE = [45, 135, 225, 315].map((bearing) => moved({ east: 0, north: 0 }, towards(bearing), 1e7));

/** The fence in a simulated boat's autopilot. */
export class BoatFence {
  private built: { items: StoredItem[]; water: SafeWater } | undefined;

  constructor(
    private readonly state: BoatState,
    private readonly frame: LocalFrame,
  ) {}

  get isCrossed(): boolean {
    return this.water?.hazardAt(this.state.motion) !== undefined;
  }

  /** It slows as it nears the fence, whatever its target. */
  restrain(helm: Helm | undefined): Helm | undefined {
    const { water, state } = this;
    state.fence.isSlowing = false;
    if (!helm || !water || !state.parameters.AVOID_ENABLE || state.fence.isBreached) return helm;
    const ahead = moved(state.motion, towards(helm.course), REACH);
    const gap = REACH * (water.stretches(state.motion, ahead).find(({ hazard }) => hazard)?.from ?? Infinity);
    const speed = Math.max(0, APPROACH * (gap - MARGIN));
    state.fence.isSlowing = speed < helm.speed;
    return state.fence.isSlowing ? { ...helm, speed } : helm;
  }

  private get water(): SafeWater | undefined {
    const items = this.state.lists[LIST.fence];
    if (!this.state.fence.isRaised || items.length === 0) return undefined;
    if (this.built?.items !== items) {
      const ringsWith = (command: number): Point[][] =>
        ringsOf(items)
          .filter(([first]) => first.command === command)
          .map((ring) => ring.map(({ x, y }) => this.frame.toPoint(fromUnits(x, y) ?? { lat: 0, lon: 0 })));
      const boundary = ringsWith(MAV_COMMAND.includedCorner).at(0) ?? EVERYWHERE;
      this.built = { items, water: new SafeWater(boundary, ringsWith(MAV_COMMAND.excludedCorner)) };
    }
    return this.built.water;
  }
}
