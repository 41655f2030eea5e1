/** Scores this close, for their size, are tied. A model's last digits depend on when it was asked. */
const TIE = 1e-7;

export function areTied(scores: readonly number[]): boolean {
  return Math.max(...scores) - Math.min(...scores) <= TIE * Math.abs(scores[0]);
}

/** Best first. Those that are tied keep their order, so that a decision repeats. */
export function bestFirst<Item>(items: readonly Item[], scoreOf: (item: Item) => number): Item[] {
  const entries = items
    .map((item, index) => ({ item, index, score: scoreOf(item), rank: 0 }))
    .sort((a, b) => b.score - a.score);
  for (let k = 1; k < entries.length; k++) {
    const [better, worse] = [entries[k - 1], entries[k]];
    worse.rank = better.rank + (areTied([better.score, worse.score]) ? 0 : 1);
  }
  return entries.sort((a, b) => a.rank - b.rank || a.index - b.index).map(({ item }) => item);
}
