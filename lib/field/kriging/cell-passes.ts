import { lerp } from '#lib/core/numerics/scalar';
import { atTime, type Moment } from '../place.js';

/** A platform's readings in one cell belong to the same pass unless more seconds than this lie between them. */
const PASS_GAP = 60;
/** The cells whose passes are remembered. A late reading in one visited before those starts a pass of its own. */
const MAX_CELLS = 10_000;

export interface Pass {
  first: number;
  last: number;
  sum: number;
  readings: number;
  /** Of its values about their mean. */
  squares: number;
  centre: Moment;
}

/**
 * Groups readings by pass through a cell. Those of a pass share one representation error, so counting them singly
 * would make the model falsely certain. The grouping does not depend on their order of arrival.
 */
export class CellPasses {
  private readonly cells = new Map<string, Pass[]>();
  private readonly latest = new Map<string, { cell: string | number; slot: number; key: string }>();

  /** A stay in one cell is cut at every multiple of `longest` seconds. */
  constructor(
    private readonly longest: number,
    private readonly capacity = MAX_CELLS,
  ) {}

  /** Returns the reading's pass, and the earlier ones that this takes the place of. */
  add(
    cell: string | number,
    reading: Moment & { platform: string; value: number },
  ): { pass: Pass; joined: Pass[] } {
    const { platform, time, value } = reading;
    const key = this.keyOf(cell, Math.floor(time / this.longest), platform);
    const passes = this.cells.get(key) ?? [];
    const joined: Pass[] = [];
    const others: Pass[] = [];
    let pass: Pass = {
      first: time,
      last: time,
      sum: value,
      readings: 1,
      squares: 0,
      centre: atTime(reading, time),
    };
    for (const earlier of passes)
      if (time >= earlier.first - PASS_GAP && time <= earlier.last + PASS_GAP) {
        joined.push(earlier);
        pass = join(pass, earlier);
      } else others.push(earlier);
    others.push(pass);
    this.cells.set(key, others);
    if (this.cells.size > this.capacity) this.cells.delete(this.cells.keys().next().value ?? key);
    return { pass, joined };
  }

  /** A platform stays in a cell for many readings, and making a key takes longer than all the rest. */
  private keyOf(cell: string | number, slot: number, platform: string): string {
    const latest = this.latest.get(platform);
    if (latest?.cell === cell && latest.slot === slot) return latest.key;
    const key = `${cell},${slot},${platform}`;
    this.latest.set(platform, { cell, slot, key });
    return key;
  }

  save(): [string, Pass[]][] {
    return [...this.cells];
  }

  restore(saved: readonly [string, Pass[]][]): void {
    for (const [key, passes] of saved) this.cells.set(key, passes);
  }
}

function join(a: Pass, b: Pass): Pass {
  const readings = a.readings + b.readings;
  const share = b.readings / readings;
  const gap = a.sum / a.readings - b.sum / b.readings;
  const [from, to] = [a.centre, b.centre];
  return {
    first: Math.min(a.first, b.first),
    last: Math.max(a.last, b.last),
    sum: a.sum + b.sum,
    readings,
    squares: a.squares + b.squares + a.readings * share * gap * gap,
    centre: {
      east: lerp(from.east, to.east, share),
      north: lerp(from.north, to.north, share),
      depth: lerp(from.depth, to.depth, share),
      time: lerp(from.time, to.time, share),
    },
  };
}
