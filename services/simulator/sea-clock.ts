import { TIME_STEP } from '#lib/planning/motion/dynamics';
import { now } from '#runtime/service/clock';

/** The most wall-clock seconds made up for at once. A busy machine slows the simulation down. */
const MAX_CATCH_UP = 0.25;

/** The time that a campaign's simulated vehicles share. It stands still while none of them is running. */
export class SeaClock {
  private readAt = now();

  constructor(
    /** Simulated seconds per second. */
    public speed: number,
    private time = Math.floor(now()),
  ) {}

  /** In whole steps. */
  read(): number {
    const at = now();
    this.time += this.speed * Math.min(MAX_CATCH_UP, Math.max(0, at - this.readAt));
    this.readAt = at;
    return TIME_STEP * Math.floor(this.time / TIME_STEP);
  }
}
