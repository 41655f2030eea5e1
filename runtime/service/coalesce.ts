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
