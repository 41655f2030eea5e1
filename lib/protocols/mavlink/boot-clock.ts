/** Seconds. A time since boot that falls back further than this, and to so little, means a reboot. */
const REBOOT = { fall: 10, uptime: 600 };
/** The share by which a component's clock may run slow. */
const DRIFT = 2e-4;

/** A component's time since boot, against our own clock. */
export class BootClock {
  /** The greatest that it has given. */
  uptime = 0;
  /** When it booted by our clock: no later than any message's arrival less its time since boot. */
  bootedAt = Infinity;

  /** Returns whether the component has booted again. */
  hear(uptime: number, now: number): boolean {
    const hasRebooted = uptime < this.uptime - REBOOT.fall && uptime < REBOOT.uptime;
    if (hasRebooted) [this.uptime, this.bootedAt] = [0, Infinity];
    this.bootedAt = Math.min(this.bootedAt + DRIFT * Math.max(0, uptime - this.uptime), now - uptime);
    this.uptime = Math.max(this.uptime, uptime);
    return hasRebooted;
  }
}
