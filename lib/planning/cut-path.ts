import { distance, type Position, positionBetween } from '#lib/core/geo/point';

/** The path as far as `length`, and the rest of it. */
export function cutAt(from: Position, path: readonly Position[], length: number): [Position[], Position[]] {
  const kept: Position[] = [];
  for (const [k, to] of path.entries()) {
    const at = kept.at(-1) ?? from;
    const leg = distance(at, to);
    if (leg > length + 1e-6)
      return [length > 1e-6 ? [...kept, positionBetween(at, to, length / leg)] : kept, path.slice(k)];
    kept.push(to);
    length -= leg;
  }
  return [kept, []];
}

/** The same path, with any leg of `longest` or more cut into equal parts. */
export function inLegsOf(longest: number, start: Position, path: readonly Position[]): Position[] {
  return path.flatMap((to, k) => {
    const from = k === 0 ? start : path[k - 1];
    const cuts = Math.floor(distance(from, to) / longest);
    return [
      ...Array.from({ length: cuts }, (_, cut) => positionBetween(from, to, (cut + 1) / (cuts + 1))),
      to,
    ];
  });
}
