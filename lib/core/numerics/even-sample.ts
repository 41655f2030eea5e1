/** At most `count` of the items, evenly spaced and in their order. */
export function evenSample<Item>(items: readonly Item[], count: number): Item[] {
  const stride = Math.max(1, items.length / count);
  return Array.from({ length: Math.min(count, items.length) }, (_, k) => items[Math.floor(k * stride)]);
}
