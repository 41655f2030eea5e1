// What keeps a plug-in's trouble to the one vehicle that it steers.
import type { Campaign } from '#lib/campaign/campaign';
import { MissingPlugin, PluginError, pluginHost, pluginsBehind } from '#lib/planning/plugins/installed';
import type { FleetMember } from '../fleet.js';

/** Seconds: that a caller waits for a plug-in, and for which a decision that came later is still good. */
const PATIENCE = 1;
const SHELF_LIFE = 5;

interface Pending<Result> {
  result: Promise<Result | undefined>;
  endedAt?: number;
}

/** The planner's note on a plug-in's failure, from which an alarm follows. Any other error is thrown again. */
export function pluginFailure(
  { additions }: Campaign,
  error: unknown,
): { outcome: 'failed'; reason: string } {
  if (!(error instanceof PluginError)) throw error;
  const missing = [...additions.strategies, ...additions.criteria].find(
    ({ name }) => error instanceof MissingPlugin && name === error.wanted,
  );
  const reason = missing
    ? `The plug-in ${missing.plugin}, which has ${missing.name}, is not loaded. Start again with --plugin, or change the strategy.`
    : error.message;
  return { outcome: 'failed', reason };
}

/**
 * Where a plug-in takes part, the caller gets nothing from a slow decision, and collects it in a later call. So it
 * goes on meanwhile with the other vehicles, or on board with passing on an abort.
 */
export function withoutWaitingForPlugins<Given extends unknown[], Result>(
  { vehicle, state }: FleetMember,
  now: () => number,
  decide: (...given: Given) => Promise<Result | undefined>,
): (...given: Given) => Promise<Result | undefined> {
  if (pluginsBehind(vehicle.strategy).length === 0) return decide;
  let pending: Pending<Result> | undefined;
  return async (...given) => {
    if (now() - (pending?.endedAt ?? Infinity) > SHELF_LIFE) pending = undefined;
    if (!pending) {
      const started: Pending<Result> = (pending = { result: decide(...given) });
      const ended = started.result.catch(() => undefined).then(() => (started.endedAt = now()));
      await Promise.race([ended, pluginHost().sleep(state.note?.outcome === 'failed' ? 0 : PATIENCE)]);
    }
    const { result, endedAt } = pending;
    if (endedAt === undefined) return undefined;
    pending = undefined;
    return result;
  };
}
