/**
 * Wraps a task so that it never overlaps itself. Calls made while it runs share one further run,
 * so each call's promise covers a run that began after the call.
 */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> = Promise.resolve();
  let next: Promise<void> | undefined;
  const run = (): Promise<void> => {
    next = undefined;
    return (running = task());
  };
  return () => (next ??= running.then(run, run));
}

/** As `coalesce`, for a task that reads up to a position. A run is given the furthest that was asked since the last. */
export function coalesceUpTo(task: (position: number) => Promise<void>): (position: number) => Promise<void> {
  let wanted = 0;
  const run = coalesce(async () => {
    const position = wanted;
    wanted = 0;
    try {
      await task(position);
    } catch (error) {
      // Whoever is waiting for the next run must not be told that there is nothing to read.
      wanted = Infinity;
      throw error;
    }
  });
  return (position) => {
    wanted = Math.max(wanted, position);
    return run();
  };
}
