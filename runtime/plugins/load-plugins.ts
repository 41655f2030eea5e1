import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { InputError } from '#lib/core/input-error';
import { type Additions, mergeAdditions } from '#lib/planning/plugins/additions';
import { checkAdditions } from '#lib/planning/plugins/check-additions';
import { installPlugins } from '#lib/planning/plugins/installed';
import { PluginFile } from './plugin-file.js';

interface Loaded {
  path: string;
  additions: Additions;
}

const KEY = 'halocline plug-ins';
/** Seconds, in which its kernels are tabulated. */
const DESCRIBE_LIMIT = 20;

let files: PluginFile[] = [];

/** Asks each file what it adds, and installs that here. Threads started afterwards can inherit it. */
export async function loadPlugins(given: readonly string[]): Promise<void> {
  const loaded: Loaded[] = [];
  for (const name of given) {
    const path = resolve(name);
    if (loaded.some((earlier) => earlier.path === path)) continue;
    try {
      const file = new PluginFile(path);
      const description = await file
        .open()
        .call({ call: 'describe' }, DESCRIBE_LIMIT, () => Promise.reject(new Error('There is no view yet.')))
        .finally(() => file.stopAll());
      const earlier = mergeAdditions(...loaded.map(({ additions }) => additions));
      loaded.push({ path, additions: checkAdditions(file.name, description, earlier) });
    } catch (error) {
      throw error instanceof InputError ? new InputError(`--plugin ${name}: ${error.message}`) : error;
    }
  }
  setEnvironmentData(KEY, loaded);
  inheritPlugins();
}

/** For a worker thread: installs what the main thread loaded. */
export function inheritPlugins(): void {
  stopPlugins();
  const loaded = (getEnvironmentData(KEY) as Loaded[] | undefined) ?? [];
  files = loaded.map(({ path }) => new PluginFile(path));
  installPlugins({
    plugins: files.map((file, k) => ({
      additions: loaded[k].additions,
      version: () => file.version(),
      open: () => file.open(),
    })),
    sleep: (seconds) => sleep(1000 * seconds, undefined, { ref: false }),
  });
}

/** Ends this thread's plug-in processes. Any that is called again starts anew. */
export function stopPlugins(): void {
  for (const file of files) file.stopAll();
}
