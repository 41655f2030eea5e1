// Launches and recoveries, as they are journalled.
import { isoTime } from '#lib/api/views';
import { InputError } from '#lib/core/input-error';
import { Conflict } from '#lib/core/refusals';
import type { Event } from '#proto/events';
import { FUTURE } from '../clock/journal-present.js';
import { CONTROL } from '../commanding/commands.js';
import type { Ledger } from '../ledger.js';
import type { VehicleState } from '../vehicle-state.js';

/** Seconds for which a fix shows where a sortie begins, and for which a fresh battery is news. */
const [FRESH_FIX, FRESH_NEWS] = [60, 600];

/** What an operator says. `time` is the campaign's, and by default its present. */
export interface Declaration {
  actor: string;
  reason: string;
  time?: number;
}

/** A sortie that was only inferred, as from a test on deck, ends here. */
export function declareLaunch(ledger: Ledger, state: VehicleState, declared: Declaration): void {
  const { open } = state.sorties;
  if (open && !open.launch.inferred)
    throw new Conflict(`${state.name} was launched at ${isoTime(open.launch.time)}. Recover it first.`);
  declare(ledger, state, 'launched', declared);
}

export function declareRecovery(ledger: Ledger, state: VehicleState, declared: Declaration): void {
  if (!state.sorties.open) throw new Conflict(`${state.name} has not been launched.`);
  declare(ledger, state, 'recovered', declared);
}

/** A vehicle that is told to move is in the water. `sent` is the event that shows it. */
export function inferLaunch(ledger: Ledger, state: VehicleState, sent: Event): void {
  const { sorties, fix } = state;
  // An agent's log may be uploaded on deck.
  if (sorties.open || sent.time < sorties.recoveredAt) return;
  const time = fix && ledger.now - fix.receivedAt < FRESH_FIX ? fix.time : state.presentAt(ledger.now);
  const passage = { stage: 'launched', inferred: true, reason: 'It was sent a command.' };
  ledger.record(state.name, CONTROL, { $case: 'sortie', sortie: passage }, Math.max(time, latestOf(state)));
}

/** One whose battery has been changed was on deck. Returns whether it was. */
export function inferRecovery(ledger: Ledger, state: VehicleState): boolean {
  const { sorties, odometer } = state;
  if (!sorties.open || ledger.now - sorties.rechargedAt > FRESH_NEWS || state.isCommanded(ledger.now))
    return false;
  const time = Math.max(odometer.underWayUntil ?? state.presentAt(ledger.now), latestOf(state));
  const sortie = { stage: 'recovered', inferred: true, reason: 'It has a fresh battery.' };
  ledger.record(state.name, CONTROL, { $case: 'sortie', sortie }, time);
  return true;
}

function declare(
  ledger: Ledger,
  state: VehicleState,
  stage: string,
  { actor, reason, time }: Declaration,
): void {
  const [earliest, present] = [latestOf(state), state.presentAt(ledger.now)];
  if (time !== undefined && time < earliest)
    throw new InputError(
      `time: must be after the last launch or recovery of ${state.name}, at ${isoTime(earliest)}.`,
    );
  if (time !== undefined && time > present + FUTURE)
    throw new InputError(`time: is yet to come. It is now ${isoTime(present)} for ${state.name}.`);
  const sortie = { stage, inferred: false, reason };
  ledger.record(state.name, actor, { $case: 'sortie', sortie }, time ?? Math.max(present, earliest));
}

function latestOf({ sorties }: VehicleState): number {
  const last = sorties.all.at(-1);
  return (last?.recovery ?? last?.launch)?.time ?? -Infinity;
}
