import { seededRandom } from '#lib/core/numerics/random';

export const START = 1_800_000_000;

/** The clock and the luck of one seeded campaign. */
export class Weather {
  now = START;
  /** Once it is calm, nothing more is lost or delayed. */
  isCalm = false;
  private agenda = [];

  constructor(seed) {
    this.uniform = seededRandom('faults', seed).uniform;
  }

  chance(probability) {
    return !this.isCalm && this.uniform() < probability;
  }

  after(seconds, action) {
    this.agenda.push({ at: this.now + seconds, action });
  }

  /** Loses a fifth, repeats a tenth, and delays each copy by up to `longest` seconds, which reorders them. */
  carry(longest, deliver) {
    if (this.chance(0.2)) return;
    for (let copies = this.chance(0.1) ? 2 : 1; copies > 0; copies--)
      this.after(this.delay(longest), deliver);
  }

  delay(longest) {
    return this.isCalm ? 0 : longest * this.uniform() ** 6;
  }

  advance(seconds) {
    this.now += seconds;
    const isDue = ({ at }) => at <= this.now || this.isCalm;
    const due = this.agenda.filter(isDue).sort((a, b) => a.at - b.at);
    this.agenda = this.agenda.filter((entry) => !isDue(entry));
    for (const { action } of due) action();
  }
}

/** Something that crashes now and then, stays down for up to `longest` seconds, and starts afresh. */
export class Party {
  crashes = [];

  constructor(weather, start, longest) {
    Object.assign(this, { weather, start, longest, running: start() });
  }

  maybeCrash(probability) {
    const { weather } = this;
    if (!this.running || !weather.chance(probability)) return;
    this.running.crash?.();
    this.running = undefined;
    this.crashes.push(weather.now);
    weather.after(1 + this.longest * weather.uniform(), () => (this.running = this.start()));
  }
}
