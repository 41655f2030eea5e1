import type { ModelSetState } from './model-set.js';

const KEPT = 24;
/** Observations after which the next checkpoint is due. */
const INTERVAL = 2000;
/** Past this many observations in a row without one, as in a large import, their ids are not worth keeping. */
const MAX_IDS = 100_000;

/** Recent states of the models, so that taking back a recent reading does not mean reading the whole journal again. */
export class Checkpoints {
  /** Oldest first, each with the ids of the observations between it and the next. */
  private list: { state: ModelSetState; ids: Set<string> }[] = [];
  private sinceLast = 0;

  get latest(): ModelSetState | undefined {
    return this.list.at(-1)?.state;
  }

  get isDue(): boolean {
    return this.sinceLast >= INTERVAL;
  }

  add(state: ModelSetState): void {
    this.list = [...this.list, { state, ids: new Set<string>() }].slice(-KEPT);
    this.sinceLast = 0;
  }

  note(id: string): void {
    if (++this.sinceLast > MAX_IDS) this.clear();
    this.list.at(-1)?.ids.add(id);
  }

  /** Drops those that may hold this observation. */
  takeBack(id: string): void {
    const kept = this.list.findLastIndex(({ ids }) => ids.has(id));
    for (const { ids } of this.list.splice(kept + 1))
      for (const later of ids) this.list.at(-1)?.ids.add(later);
  }

  clear(): void {
    this.list = [];
  }
}
