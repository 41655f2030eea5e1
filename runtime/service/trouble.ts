import type { Log } from './log.js';

/** Logs a failure that is being retried when it starts and when it ends, and not on every attempt. */
export class Trouble {
  isOngoing = false;

  constructor(
    private readonly log: Log,
    private readonly what: string,
  ) {}

  report(cause: string): void {
    if (!this.isOngoing) this.log.warn(`${this.what}: ${cause.trim().replace(/\s+/g, ' ')} Trying again.`);
    this.isOngoing = true;
  }

  clear(): void {
    if (this.isOngoing) this.log.info(`Recovered from: ${this.what}.`);
    this.isOngoing = false;
  }
}
