import type { Job } from './job.js';

export interface Objective {
  /** Not finite where x is not allowed. */
  value(x: number[]): number;
  /** Asked only at the x whose value was asked last. By default, forward differences. */
  gradient?(x: number[]): number[];
}

const MEMORY = 12;
const MAX_HALVINGS = 20;
const DIFFERENCE = 1e-5;

const inner = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, k) => sum + value * b[k], 0);
const plus = (a: readonly number[], b: readonly number[], times: number): number[] =>
  a.map((value, k) => value + times * b[k]);

/**
 * L-BFGS with a backtracking line search, for parameters scaled so that 1 is a large change.
 * It stops when two steps running gain less than `tolerance`.
 */
export function* minimise(
  objective: Objective,
  start: number[],
  { steps, tolerance }: { steps: number; tolerance: number },
): Job<number[]> {
  const history: { s: number[]; y: number[] }[] = [];
  let [x, value] = [start, objective.value(start)];
  let last: { x: number[]; gradient: number[] } | undefined;
  for (let step = 0, idle = 0; step < steps && idle < 2; step++) {
    const gradient = objective.gradient?.(x) ?? [];
    while (gradient.length < x.length) {
      yield step / steps;
      gradient.push(
        (objective.value(x.with(gradient.length, x[gradient.length] + DIFFERENCE)) - value) / DIFFERENCE,
      );
    }
    if (last) {
      const [s, y] = [plus(x, last.x, -1), plus(gradient, last.gradient, -1)];
      if (inner(s, y) > 0 && history.push({ s, y }) > MEMORY) history.shift();
    }
    last = { x, gradient };
    const direction = newtonStep(gradient, history);
    let length = Math.min(1, 1 / Math.max(...direction.map(Math.abs)));
    for (let halvings = 0; x === last.x; halvings++, length /= 2) {
      if (halvings > MAX_HALVINGS || !(inner(direction, gradient) > 0)) return x;
      yield step / steps;
      const trial = plus(x, direction, -length);
      const reached = objective.value(trial);
      if (!(reached <= value - 1e-4 * length * inner(direction, gradient))) continue;
      idle = value - reached < tolerance ? idle + 1 : 0;
      [x, value] = [trial, reached];
    }
  }
  return x;
}

/** The gradient times the inverse Hessian that the history implies, by the two-loop recursion. */
function newtonStep(gradient: number[], history: readonly { s: number[]; y: number[] }[]): number[] {
  const latest = history.at(-1);
  if (!latest) return gradient;
  let q = gradient;
  const alphas = history.toReversed().map(({ s, y }) => {
    const alpha = inner(s, q) / inner(s, y);
    q = plus(q, y, -alpha);
    return alpha;
  });
  const scale = inner(latest.s, latest.y) / inner(latest.y, latest.y);
  return history.reduce(
    (r, { s, y }, k) => plus(r, s, alphas[history.length - 1 - k] - inner(y, r) / inner(s, y)),
    q.map((value) => scale * value),
  );
}
