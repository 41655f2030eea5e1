import type { Column, Row } from '../data-file.js';
import type { ReadContext } from '../read-options.js';
import type { Meaning } from './identify.js';
import type { Stated } from './stated.js';
import type { FoundRow } from './found.js';

/** One column, and what has been decided about it. */
export interface Entry extends Column {
  /** Its place in a row's values. */
  index: number;
  stated: Stated;
  meaning?: Meaning;
  /** It has its quantity's name. Others of the same quantity keep their own. */
  isHolder?: boolean;
  scale: number;
  offset: number;
  reasons: string[];
  /** Why it gives no values. */
  leftOut?: string;
}

/** What is done to each row of one pass through a file, and then said. */
export interface Pass {
  row(values: number[], row: FoundRow): void;
  end?(): void;
}

/** The decisions about one layout of columns. Each column leaves it with a name and a reason, or is left out with one. */
export class Account {
  readonly passes: (() => Pass)[] = [];
  /** Why its rows cannot be placed. */
  doubt: string | undefined;
  /** Likewise, unless another column gives the depth. */
  unknownDepth: string | undefined;

  constructor(
    readonly context: ReadContext,
    readonly entries: Entry[],
    /** The first rows, and all of them, as the file has them. */
    readonly sample: readonly number[][],
    private readonly all: () => Iterable<number[]>,
  ) {}

  holder(quantity: string): Entry | undefined {
    return this.entries.find(({ isHolder, name }) => isHolder && name === quantity);
  }

  /** The columns that may be a quantity, and have not been taken for it. */
  claiming(quantity: string): Entry[] {
    return this.entries.filter(
      ({ meaning, isHolder, leftOut }) => meaning?.quantity === quantity && !isHolder && !leftOut,
    );
  }

  /** Its values in the first rows, converted, without the missing ones. */
  sampled({ index, scale, offset }: Entry): number[] {
    return this.sample.map((values) => values[index] * scale + offset).filter(Number.isFinite);
  }

  /** Likewise in every row. This reads the file again, so it is for what the first rows leave open. */
  *everywhere({ index, scale, offset }: Entry): Generator<number> {
    for (const values of this.all()) if (Number.isFinite(values[index])) yield values[index] * scale + offset;
  }

  /** Runs after the conversions, and after the steps that were added before. */
  each(step: Pass['row']): void {
    this.passes.push(() => ({ row: step }));
  }

  derive(column: Column, reason: string, formula: (values: number[]) => number): Entry {
    const index = this.entries.length;
    const stated = { source: column.source };
    const entry = { ...column, index, stated, isHolder: true, scale: 1, offset: 0, reasons: [reason] };
    this.entries.push(entry);
    this.each((values) => void (values[index] = formula(values)));
    return entry;
  }

  /** Takes its quantity's name from a column, which stays under another. */
  demote(entry: Entry, name: string, reason: string): void {
    const isTaken = this.entries.some((other) => other.name === name);
    Object.assign(entry, {
      isHolder: false,
      meaning: undefined,
      name: isTaken ? `${name}_${entry.index + 1}` : name,
    });
    entry.reasons = [reason];
  }

  warn(text: string): void {
    this.context.warnings.add(text);
  }
}

export function fail(row: Row, name: string, text: string): void {
  const cure =
    {
      time: 'Write an ISO 8601 time, such as 2021-05-27T08:29:00Z.',
      lat: 'Give degrees between -90 and 90.',
      lon: 'Give degrees between -180 and 360.',
    }[name] ?? 'Write a plain decimal number.';
  row.fault ??= { reason: `unreadable ${name}`, detail: `${name} is "${text.slice(0, 40)}". ${cure}` };
}
