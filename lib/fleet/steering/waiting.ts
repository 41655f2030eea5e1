import { warningOf } from '#lib/campaign/set-aside';
import type { PlannerNote } from '#proto/events';
import { isBefore, isPastExpiry, PAST_EXPIRY } from '../commanding/commands.js';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from '../fleet.js';

/** All in seconds. */
const FRESH_FIX = 30;
/** The age beyond which nothing is planned from a fix, however lately it came. A satellite message always takes a while. */
const OLDEST_FIX = { direct: 60, bySatellite: 300 };
const PAUSE_AFTER_REJECTION = 10;
/** A planner that has had this long is not merely thinking. */
const SLOW_PLANNER = 15;

const MODES: Partial<Record<string, string>> = {
  booting: 'The vehicle is still starting up.',
  calibrating: 'The vehicle is calibrating.',
  error: 'The vehicle reports an error.',
  external: 'The vehicle is under someone else’s control.',
};

/** Why a pilot may not decide now. The pilot obeys this, and operators are shown it, so the two cannot differ. */
export function whyPilotWaits(fleet: Fleet, member: FleetMember, now: number): string | undefined {
  const { aborted, control, fix, links, status, commands, open, logFetch } = member.state;
  if (!member.state.isHeld)
    return fleet.isFinished ? 'The campaign is finished.' : 'This campaign does not hold the vehicle.';
  if (aborted) return 'The vehicle is aborted. Release the abort, and hand it back.';
  if (control === 'manual') return 'Control is manual.';
  if (fleet.campaign.setAside?.length) return warningOf(fleet.campaign.setAside[0]);
  if (!fleet.isOnboard && leavesSteeringToAgent(member)) return 'The agent on board steers.';
  if (!fix) return 'The vehicle has not reported a position.';
  const running = open.at(-1);
  if (running?.stage === 'proposed') return 'Its proposal waits for an operator’s approval.';
  if (running && isBefore(running.stage, 'sent'))
    return `Its last plan waits for a link that can carry it. ${running.waiting ?? ''}`.trim();
  if (running && isPastExpiry(running, now)) return `Its last plan is ${PAST_EXPIRY}.`;
  if (running?.stage === 'sent') return 'The vehicle has not yet confirmed its last plan.';
  if (running && (open.length > 1 || !running.decision))
    return 'The vehicle is carrying out an earlier command.';
  if (![...links.values()].some(({ up }) => up))
    return running ? 'The vehicle is out of reach while it flies its plan.' : 'No link to the vehicle is up.';
  if (now - fix.receivedAt > FRESH_FIX) return `No position has come for over ${FRESH_FIX} s.`;
  const isMailed = member.vehicle.links.some(({ can }) => can.caller === 'provider');
  const oldest = isMailed ? OLDEST_FIX.bySatellite : OLDEST_FIX.direct;
  if (now - (fix.heldAt ?? now) > oldest) return `Its last position came late, and is over ${oldest} s old.`;
  if (member.state.lostSince !== undefined)
    return 'Its last position was false, or a jump that is not yet confirmed.';
  if (status.hindrance) return status.hindrance;
  if (![undefined, 'idle', 'executing'].includes(status.mode))
    return MODES[status.mode ?? ''] ?? `The vehicle is ${status.mode}.`;
  const last = commands.at(-1)?.history.at(-1);
  if (last?.stage === 'rejected' && now < last.time + PAUSE_AFTER_REJECTION)
    return `Its last proposal was rejected, and it tries again after ${PAUSE_AFTER_REJECTION} s. ${last.reason}`;
  if (!running && logFetch?.state === 'fetching' && now < logFetch.until)
    return 'The readings of the last dive are being fetched from the vehicle’s log.';
  return undefined;
}

/** Why nothing is proposed, or undefined while the vehicle is flying a plan. */
export function plannerStatus(fleet: Fleet, member: FleetMember, now: number): PlannerNote | undefined {
  const { note, open, commands, controlSince, control, links, logFetch } = member.state;
  if (leavesSteeringToAgent(member) || (note && (note.outcome !== 'waiting' || control === 'manual')))
    return note;
  const isFlying =
    open.length === 1 && open[0].decision !== undefined && !isBefore(open[0].stage, 'acknowledged');
  if (isFlying && control !== 'manual') return note;
  const reason = whyPilotWaits(fleet, member, now);
  if (reason) return { outcome: 'waiting', reason };
  const since = Math.max(
    controlSince,
    commands.at(-1)?.history.at(-1)?.time ?? 0,
    Math.min(now, logFetch?.until ?? 0),
    ...[...links.values()].map((link) => link.since),
  );
  return (
    note ?? {
      outcome: 'waiting',
      reason:
        now < since + SLOW_PLANNER
          ? 'It is working on the next plan.'
          : 'It has proposed nothing yet. If this lasts, check the planner and model services.',
    }
  );
}
