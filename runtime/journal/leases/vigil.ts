import { now } from '#runtime/service/clock';

/** Seconds. A longer gap between two beats means that the process was paused. */
const BEAT = 0.5;
const PAUSE = 3;

/** Notices when this process has not been running, as after SIGSTOP or a laptop's sleep. */
export class Vigil {
  private beatAt = now();
  private wokeAt = this.beatAt;
  private readonly timer = setInterval(() => this.beat(), 1000 * BEAT);

  hasBeenAwakeFor(seconds: number): boolean {
    this.beat();
    return now() - this.wokeAt > seconds;
  }

  close(): void {
    clearInterval(this.timer);
  }

  private beat(): void {
    if (Math.abs(now() - this.beatAt) > PAUSE) this.wokeAt = now();
    this.beatAt = now();
  }
}
