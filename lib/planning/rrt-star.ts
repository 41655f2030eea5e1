import { distance, type Point, pointBetween } from '#lib/core/geo/point';

export interface Terrain {
  sample: () => Point;
  isClear: (from: Point, to: Point) => boolean;
  cost: (from: Point, to: Point) => number;
  /** The longest edge. */
  step: number;
}

interface Branch extends Point {
  parent: Branch | undefined;
  /** Of the edge from its parent. */
  edge: number;
}

const ITERATIONS = 400;
const GOAL_EVERY = 20;
/** Neighbours are within this many steps. */
const NEIGHBOURHOOD = 1.25;

function costOf(branch: Branch): number {
  let sum = 0;
  for (let at: Branch | undefined = branch; at; at = at.parent) sum += at.edge;
  return sum;
}

/** The cheapest path that a rapidly exploring tree with rewiring finds to the goal, without its start. */
export function rrtStar(
  start: Point,
  goal: Point,
  { sample, isClear, cost, step }: Terrain,
): Point[] | undefined {
  const tree: Branch[] = [{ east: start.east, north: start.north, parent: undefined, edge: 0 }];
  const attach = (point: Point): Branch | undefined => {
    const near = tree.filter((branch) => distance(branch, point) <= NEIGHBOURHOOD * step);
    const options = near.map((parent) => ({ parent, edge: cost(parent, point), before: costOf(parent) }));
    const best = options
      .sort((a, b) => a.before + a.edge - b.before - b.edge)
      .find(({ parent }) => isClear(parent, point));
    if (!best) return undefined;
    const added = { east: point.east, north: point.north, parent: best.parent, edge: best.edge };
    for (const { parent: other, edge } of options) {
      if (best.before + best.edge + edge < costOf(other) - 1e-9 && isClear(added, other))
        Object.assign(other, { parent: added, edge });
    }
    tree.push(added);
    return added;
  };
  for (let k = 0; k < ITERATIONS; k++) {
    const aim = k % GOAL_EVERY === 0 ? goal : sample();
    const nearest = tree.reduce((best, branch) =>
      distance(branch, aim) < distance(best, aim) ? branch : best,
    );
    if (distance(nearest, aim) > step / 4)
      attach(pointBetween(nearest, aim, Math.min(1, step / distance(nearest, aim))));
  }
  const path: Point[] = [];
  for (let at = attach(goal); at?.parent; at = at.parent) path.unshift({ east: at.east, north: at.north });
  return path.length > 0 ? path : undefined;
}
