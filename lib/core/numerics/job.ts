/** A computation that pauses often, yielding the share of it that is done, so that its caller stays responsive. */
export type Job<Result> = Generator<number, Result>;

export function runToEnd<Result>(job: Job<Result>, onProgress?: (share: number) => void): Result {
  let step = job.next();
  for (; !step.done; step = job.next()) onProgress?.(step.value);
  return step.value;
}
