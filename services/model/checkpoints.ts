import type { ModelSetState } from './model-set.js';

/** The oldest that is kept is between one and two times this many checkpoints back. A power of two. */
const REACH = 16;
/** Observations after which the next checkpoint is due. */
const INTERVAL = 2000;
/** Past this many observations in a row without one, as in a large import, their ids are not worth keeping. */
const MAX_IDS = 100_000;

/** Recent states of the models, so that taking back a recent reading does not mean reading the whole journal again. */
export class Checkpoints {
  /** Oldest first, each with the ids of the observations between it and the next. As text they take little memory. */
  private list: { number: number; state: ModelSetState; ids: string[] }[] = [];
  private sinceLast = 0;

  get latest(): ModelSetState | undefined {
    return this.list.at(-1)?.state;
  }

  get isDue(): boolean {
    return this.sinceLast >= INTERVAL;
  }

  /** Older ones are kept ever further apart: those whose number 2^k divides, for 2^(k+1) checkpoints. */
  add(state: ModelSetState): void {
    const latest = (this.list.at(-1)?.number ?? -1) + 1;
    const kept: typeof this.list = [];
    for (const { number, state: saved, ids } of this.list) {
      const spacing = number % REACH === 0 ? REACH : number & -number;
      if (latest - number < 2 * spacing) kept.push({ number, state: saved, ids: [] });
      kept.at(-1)?.ids.push(...(number === latest - 1 ? [ids.join('')] : ids));
    }
    this.list = [...kept, { number: latest, state, ids: [] }];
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
