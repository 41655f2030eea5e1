/** Says yes at most once a period. */
export class Interval {
  private last = -Infinity;

  constructor(private readonly seconds: number) {}

  isDue(now: number): boolean {
    // A clock that is set back must not silence it.
    if (Math.abs(now - this.last) < this.seconds) return false;
    this.last = now;
    return true;
  }

  reset(): void {
    this.last = -Infinity;
  }
}
