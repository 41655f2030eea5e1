import { TIME_STEP } from '#lib/planning/motion/dynamics';
import { now } from '#runtime/service/clock';

/** The most wall-clock seconds made up for at once. A busy machine slows the simulation down. */
const MAX_CATCH_UP = 0.25;
/** The most simulated seconds at once, which the shore then hears in one burst. */
const MAX_LEAP = 30;

/** The time that a campaign's simulated vehicles share. It stands still while none of them is running. */
export class SeaClock {
  /** While this holds, it runs no faster than the wall clock. */
  isHeldBack = (): boolean => false;
  private readAt = now();
  private hasMoved = false;

  constructor(
    /** Simulated seconds per second. */
    public speed: number,
    private time = Math.floor(now()),
  ) {}

  /** In whole steps. */
  read(): number {
    if (!this.hasMoved) this.move();
    return TIME_STEP * Math.floor(this.time / TIME_STEP);
  }

  /** Once for all the vehicles that are due, or each would have to make up for the time that the others took. */
  private move(): void {
    const at = now();
    const speed = this.isHeldBack() ? Math.min(1, this.speed) : this.speed;
    this.time += Math.min(MAX_LEAP, speed * Math.min(MAX_CATCH_UP, Math.max(0, at - this.readAt)));
    [this.readAt, this.hasMoved] = [at, true];
    setImmediate(() => (this.hasMoved = false));
  }
}
