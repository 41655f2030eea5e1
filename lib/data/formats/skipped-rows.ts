import { entryOf } from '#lib/core/maps';

/** The rows of a file that gave no reading, by reason. */
export class SkippedRows {
  count = 0;
  readonly reasons = new Map<string, { rows: number; firstLine: number; detail: string | undefined }>();

  readonly add = (reason: string, line: number, detail: string | undefined): void => {
    const entry = entryOf(this.reasons, reason, () => ({ rows: 0, firstLine: line, detail }));
    entry.rows++;
    this.count++;
  };

  describe(): string[] {
    return [...this.reasons].map(
      ([reason, { rows, firstLine, detail }]) =>
        `${rows} with ${reason}, first on line ${firstLine}${detail ? `: ${detail}` : '.'}`,
    );
  }
}
