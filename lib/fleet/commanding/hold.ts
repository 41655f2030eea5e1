// What a campaign's journal is told as it takes hold of a vehicle, or lets go. Who holds what is in the database.
import { Command, type Holder } from '#proto/events';
import type { FleetMember } from '../fleet.js';
import type { Ledger } from '../ledger.js';
import { CommandDesk } from './command-desk.js';
import { CONTROL, isHalt, isPastExpiry } from './commands.js';

/** An abort that passes from one campaign to the next. `unconfirmed` must be sent again. */
export type Latch = 'latched' | 'unconfirmed';

interface Act {
  actor: string;
  reason: string;
}

export function latchOf({ state: { aborted, open } }: FleetMember): Latch | undefined {
  if (!aborted) return undefined;
  return open.some(({ type }) => type === 'abort') ? 'unconfirmed' : 'latched';
}

/** A stop or an abort that has yet to take effect keeps a finished campaign's link open. */
export function isHalting({ state }: FleetMember, now: number): boolean {
  return state.open.some((command) => isHalt(command) && !isPastExpiry(command, now));
}

export function takeHold(
  ledger: Ledger,
  { state }: FleetMember,
  latch: Latch | undefined,
  { actor, reason }: Act,
): void {
  if (!state.isHeld)
    ledger.record(state.name, actor, { $case: 'hold', hold: { held: true, holder: undefined, reason } });
  const why = 'It was aborted before this campaign took it.';
  if (latch === 'unconfirmed') {
    const abort = Command.create({ id: `abort-${ledger.fleet.seq}`, type: 'abort', reason: why });
    new CommandDesk(ledger).order(state.name, abort, CONTROL);
  } else if (latch && !state.aborted)
    ledger.record(state.name, CONTROL, {
      $case: 'control',
      control: { mode: 'manual', reason: why, aborted: true },
    });
}

/** Ends its commands, of which this campaign will hear no more. */
export function giveUpHold(
  ledger: Ledger,
  { state }: FleetMember,
  holder: Holder | undefined,
  { actor, reason }: Act,
): void {
  new CommandDesk(ledger).cancelAll(state.name, CONTROL, reason);
  ledger.record(state.name, actor, { $case: 'hold', hold: { held: false, holder, reason } });
}

/** So that nobody here is told that an abort is latched which another campaign may release. */
export function passLatch(ledger: Ledger, { state }: FleetMember): void {
  if (!state.aborted) return;
  const reason = 'The abort’s latch has gone with the vehicle.';
  ledger.record(state.name, CONTROL, {
    $case: 'control',
    control: { mode: 'manual', reason, aborted: false },
  });
}
