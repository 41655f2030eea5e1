import type { ModelSetState } from './model-set.js';

const KEPT = 24;
/** Observations after which the next checkpoint is due. */
const INTERVAL = 2000;
/** Past this many observations in a row without one, as in a large import, their ids are not worth keeping. */
const MAX_IDS = 100_000;

/** Recent states of the models, so that taking back a recent reading does not mean reading the whole journal again. */
export class Checkpoints {
  /** Oldest first, each with the ids of the observations between it and the next.  As text they take little memory. */
  private list: { state: ModelSetState; ids: string[] }[] = [];
  private sinceLast = 0;

  get latest(): ModelSetState | undefined {
    return this.list.at(-1)?.state;
  }

  get isDue(): boolean {
    return this.sinceLast >= INTERVAL;
  }

  add(state: ModelSetState): void {
    const last = this.list.at(-1);
    if (last) last.ids = [last.ids.join('')];
    this.list = [...this.list, { state, ids: [] }].slice(-KEPT);
    this.sinceLast = 0;
  }

  note(observations: readonly { id: string }[]): void {
    if ((this.sinceLast += observations.length) > MAX_IDS) this.clear();
    this.list.at(-1)?.ids.push(delimited(observations.map(({ id }) => id)));
  }

  /** Drops those that may hold this observation. */
  takeBack(id: string): void {
    const kept = this.list.findLastIndex(({ ids }) => ids.some((text) => text.includes(delimited([id]))));
    for (const { ids } of this.list.splice(kept + 1)) this.list.at(-1)?.ids.push(...ids);
  }

  clear(): void {
    this.list = [];
  }
}

/** No stored id holds NUL. */
function delimited(ids: readonly string[]): string {
  return ['', ...ids, ''].join('\0');
}
