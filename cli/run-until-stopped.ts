import { setFlagsFromString } from 'node:v8';
import { Teardown } from '#runtime/service/teardown';

/** Milliseconds allowed for an orderly stop. Everything acknowledged is on disk already. */
const STOP_LIMIT = 20_000;

/** Starts things, waits for Ctrl-C or a like signal, stops them in reverse order, and exits. */
export async function runUntilStopped(start: (teardown: Teardown) => Promise<void>): Promise<never> {
  // With memory to spare, V8 lets garbage reach four times what is in use.
  setFlagsFromString('--heap-growing-percent=60');
  const stopped = new Promise<void>((resolve) => {
    // npm passes a terminal's signal on, so it can come twice, and a second one must not cut the stop short.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        setTimeout(() => process.exit(1), STOP_LIMIT).unref();
        resolve();
      });
    }
  });
  const teardown = new Teardown();
  try {
    await start(teardown);
    await stopped;
  } finally {
    await teardown.close();
  }
  process.exit(0);
}
