import type { Reading } from './field-model.js';

/** A platform's readings in one cell belong to the same pass unless more seconds than this lie between them. */
const PASS_GAP = 60;

interface Pass {
  platform: string;
  first: number;
  last: number;
  sum: number;
  readings: number;
}

/**
 * The readings in one cell, averaged pass by pass. Those of a pass share one representation error, so counting
 * them singly would make the model falsely certain. The grouping does not depend on their order of arrival.
 */
export class CellPasses {
  private passes: Pass[] = [];

  add({ platform, time, value }: Reading): void {
    const merged: Pass = { platform, first: time, last: time, sum: value, readings: 1 };
    const others: Pass[] = [];
    for (const pass of this.passes) {
      if (pass.platform === platform && time >= pass.first - PASS_GAP && time <= pass.last + PASS_GAP) {
        merged.first = Math.min(merged.first, pass.first);
        merged.last = Math.max(merged.last, pass.last);
        merged.sum += pass.sum;
        merged.readings += pass.readings;
      } else others.push(pass);
    }
    this.passes = [...others, merged];
  }

  get count(): number {
    return this.passes.length;
  }

  /** The mean of the passes' means. */
  get mean(): number {
    return this.passes.reduce((sum, pass) => sum + pass.sum / pass.readings, 0) / this.count;
  }
}
