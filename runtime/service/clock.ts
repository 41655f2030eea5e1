/** Unix seconds. */
export function now(): number {
  return Date.now() / 1000;
}

/** Unix seconds that never jump, whoever sets the computer's clock. They are no earlier than what `reach` is told. */
export class SteadyClock {
  private start = now() - performance.now() / 1000;

  readonly now = (): number => this.start + performance.now() / 1000;

  reach(time: number): void {
    this.start += Math.max(0, time - this.now());
  }
}
