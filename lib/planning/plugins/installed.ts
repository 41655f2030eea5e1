// The plug-ins that this thread was given. Their code runs in other processes, which the runtime starts.
import { InputError } from '#lib/core/input-error';
import { type AddedRoutine, type Additions, mergeAdditions, namedBy } from './additions.js';

/** A plug-in has failed, or is not there. The vehicle that depends on it holds. */
export class PluginError extends InputError {}

export class MissingPlugin extends PluginError {
  constructor(readonly wanted: string) {
    super(`No plug-in that is loaded has "${wanted}". Add its file with --plugin.`);
  }
}

/** One process of a plug-in. It starts when it is first called, and again after it has been stopped. */
export interface PluginProcess {
  /** Rejects with a PluginError that gives the cause. `answer` serves the questions that it asks meanwhile. */
  call(request: object, seconds: number, answer: (question: unknown) => Promise<unknown>): Promise<unknown>;
  stop(): void;
}

export interface Plugin {
  additions: Additions;
  /** Its file's name and the start of its SHA-256, as last run. */
  version(): string;
  open(): PluginProcess;
}

export interface PluginHost {
  plugins: readonly Plugin[];
  sleep(seconds: number): Promise<void>;
}

let host: PluginHost = { plugins: [], sleep: () => Promise.resolve() };

export function installPlugins(given: PluginHost): void {
  host = given;
}

export function pluginHost(): PluginHost {
  return host;
}

export function installedAdditions(): Additions {
  return mergeAdditions(...host.plugins.map(({ additions }) => additions));
}

export function findInstalled(
  kind: 'strategies' | 'criteria',
  name: string,
): { plugin: Plugin; routine: AddedRoutine } {
  for (const plugin of host.plugins)
    for (const routine of plugin.additions[kind]) if (routine.name === name) return { plugin, routine };
  throw new MissingPlugin(name);
}

/** The plug-ins whose code a strategy with these settings runs. */
export function pluginsBehind(settings: { name: string }): Plugin[] {
  return host.plugins.filter(
    ({ additions }) => Object.values(namedBy(additions, [settings])).flat().length > 0,
  );
}
