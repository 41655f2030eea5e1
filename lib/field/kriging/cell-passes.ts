import type { Site } from './site.js';

/** A platform's readings in one cell belong to the same pass unless more seconds than this lie between them. */
const PASS_GAP = 60;
/** The cells whose passes are remembered. A late reading in one visited before those starts a pass of its own. */
const MAX_CELLS = 10_000;

export interface Pass {
  first: number;
  last: number;
  sum: number;
  readings: number;
}

/**
 * Groups readings by pass through a cell. Those of a pass share one representation error, so counting them singly
 * would make the model falsely certain. The grouping does not depend on their order of arrival.
 */
export class CellPasses {
  private readonly cells = new Map<string, Pass[]>();

  /** A stay in one cell is cut at every multiple of `longest` seconds. */
  constructor(private readonly longest: number) {}

  /** Returns the reading's pass, and the earlier ones that this takes the place of. */
  add(
    cell: string | number,
    { platform, time, value }: Pick<Site, 'platform' | 'time' | 'value'>,
  ): { pass: Pass; joined: Pass[] } {
    const key = `${cell},${Math.floor(time / this.longest)},${platform}`;
    const passes = this.cells.get(key) ?? [];
    const joined = passes.filter(({ first, last }) => time >= first - PASS_GAP && time <= last + PASS_GAP);
    const pass: Pass = { first: time, last: time, sum: value, readings: 1 };
    for (const { first, last, sum, readings } of joined) {
      pass.first = Math.min(pass.first, first);
      pass.last = Math.max(pass.last, last);
      pass.sum += sum;
      pass.readings += readings;
    }
    this.cells.set(
      key,
      joined.length === passes.length ? [pass] : [...passes.filter((other) => !joined.includes(other)), pass],
    );
    if (this.cells.size > MAX_CELLS) this.cells.delete(this.cells.keys().next().value ?? key);
    return { pass, joined };
  }

  save(): [string, Pass[]][] {
    return [...this.cells];
  }

  restore(saved: readonly [string, Pass[]][]): void {
    for (const [key, passes] of saved) this.cells.set(key, passes);
  }
}
