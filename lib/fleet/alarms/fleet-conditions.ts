import { SOUNDINGS } from '#lib/campaign/water-level';
import {
  type CommandRecord,
  isBefore,
  isHalt,
  isOpen,
  isPastExpiry,
  PAST_EXPIRY,
  SAFETY_CHECK,
} from '#lib/fleet/commanding/commands';
import type { Fleet, FleetMember } from '#lib/fleet/fleet';
import { budgetUsed, shipZones } from '#lib/fleet/steering/outset';
import { DRIFT_HORIZON, driftOf } from '#lib/fleet/positions/drift';
import { bearingOf, distance } from '#lib/core/geo/point';
import { faultOfRunning } from '#lib/fleet/commanding/check-delivery';
import { whyNotHeld } from '#lib/fleet/commanding/under-way';
import { gapTo } from '#lib/planning/traffic';
import type { Condition } from './alarm.js';
import type { AlarmKind } from '#lib/api/vocabulary';
import { DAY } from '#lib/core/units';
import { UNSET } from '#lib/fleet/clock/vehicle-clock';
import { isRemote, surfacesAfter } from './contact.js';

export interface Watch {
  now: number;
  /** The vehicles' seconds in one of ours. */
  pace: number;
  /** The journal position of the settings in force. */
  definitionSeq: number;
  /** An active alarm clears at a safer level than it is raised at, so that it does not come and go. */
  isActive: (condition: Omit<Condition, 'message'>) => boolean;
}

type FleetKind = Exclude<AlarmKind, 'sensor' | 'calibration' | 'goal' | 'storage' | 'ais' | 'satellite'>;
type Finding = Pick<Condition, 'detail' | 'message'>;
type Rule = (
  fleet: Fleet,
  member: FleetMember,
  watch: Omit<Watch, 'isActive'> & { isActive: (detail?: string) => boolean },
) => Finding[];

/** Metres out of safe water that GPS error cannot explain. */
const STRAY = 5;
/** Real passages take longer than their plans. */
const DIVE_ALLOWANCE = 1.2;
/** Seconds for which a failed command is news. */
const RECENT = 3600;
/** Seconds of false fixes that are more than a hiccup. */
const LOST = 20;

const when = (holds: boolean, message: string): Finding[] => (holds ? [{ message }] : []);

const RULES: Record<FleetKind, Rule> = {
  overdue(fleet, member, { now, pace }) {
    const { lastContact, fix, name } = member.state;
    if (lastContact === undefined) return [];
    const limits = fleet.campaign.settings.alarms;
    const isHeardBelow = member.vehicle.links.some(({ can }) => can.worksUnderWater);
    const dive = isHeardBelow ? 0 : (surfacesAfter(fleet, member) ?? 0);
    const surfacing = (fix?.receivedAt ?? 0) + (DIVE_ALLOWANCE * dive) / pace;
    const due = Math.max(lastContact, surfacing) + (isRemote(member) ? limits.overdueRemote : limits.overdue);
    const since = new Date(lastContact * 1000).toISOString().slice(11, 19);
    return when(now > due, `${name} has not been heard since ${since} UTC.`);
  },

  outside({ campaign: { frame, chart } }, { state: { fix, name } }, { isActive }) {
    const point = fix && frame.toPoint(fix);
    const hazard = point && chart.water.hazardAt(point);
    if (!hazard) return [];
    return when(isActive() || chart.water.clearance(point, point, STRAY) >= STRAY, `${name} is ${hazard}.`);
  },

  drift(fleet, member, { now, pace, isActive }) {
    const { fix, name } = member.state;
    const drift = driftOf(fleet, member, DRIFT_HORIZON * (isActive() ? 1.5 : 1));
    if (!fix || !drift?.leaves) return [];
    const { velocity, leaves } = drift;
    const left = leaves.seconds - pace * (now - Math.min(fix.heldAt ?? Infinity, fix.receivedAt));
    // By then it is overdue, or has been seen elsewhere.
    if (left < -DRIFT_HORIZON * pace) return [];
    const course = String(Math.round(bearingOf(velocity) + 360) % 360).padStart(3, '0');
    const speed = Math.hypot(velocity.east, velocity.north).toFixed(2);
    const when = left < 10 ? 'any moment' : `in about ${10 * Math.round(left / 10)} s`;
    return [
      {
        message: `${name} is drifting towards ${course}° at ${speed} m/s, and will be ${leaves.hazard} ${when}.`,
      },
    ];
  },

  held(_, member) {
    const message = whyNotHeld(member);
    return message ? [{ detail: member.state.holder?.campaign, message }] : [];
  },

  'unsafe-plan'({ campaign }, { state }, { definitionSeq }) {
    const { name } = state;
    return state.open.flatMap((command) => {
      if (command.seq > definitionSeq || isBefore(command.stage, 'sent')) return [];
      const fault = faultOfRunning(campaign, state, command);
      const message = `${name} has a plan from before the area changed, which ${fault ?? ''}. Send it a new one.`;
      return fault ? [{ detail: command.id, message }] : [];
    });
  },

  position(_, { state: { lostSince = Infinity, name } }, { now }) {
    return when(
      now - lostSince > LOST,
      `${name} reports only positions at which it cannot be. Its last good one is shown.`,
    );
  },

  error(_, { state: { status, name } }) {
    const text = status.error ? `: ${status.error}` : '.';
    return when(Boolean(status.error) || status.mode === 'error', `${name} reports an error${text}`);
  },

  traffic(fleet, { state: { fix, name } }, { now, isActive }) {
    if (!fix) return [];
    const point = fleet.campaign.frame.toPoint(fix);
    const clearance = fleet.campaign.settings.fleet.ais?.clearance ?? 0;
    return shipZones(fleet, now).flatMap((zone) => {
      const gap = gapTo(zone, point);
      if (gap >= zone.radius * (isActive(zone.name) ? 1.25 : 1)) return [];
      const [range, pass] = [distance(zone.from, point), gap].map((metres) => metres.toFixed(0));
      const course = zone.radius > clearance ? 'is not known' : `passes within ${pass} m`;
      const message = `${name} is ${range} m from ${zone.name}, whose course ${course}.`;
      return [{ detail: zone.name, message }];
    });
  },

  plugin(_, { state: { note, control, name } }) {
    if (note?.outcome !== 'failed' || control === 'manual') return [];
    // Another cause is another alarm, but not the same one with other figures.
    return [{ detail: note.reason.replace(/[\d.-]+/g, ''), message: `${name} is holding. ${note.reason}` }];
  },

  battery({ campaign }, { state: { status, name } }, { isActive }) {
    const { battery = Infinity } = status;
    const limit = campaign.settings.alarms.battery + (isActive() ? 3 : 0);
    return when(battery < limit, `${name} has ${Math.floor(battery)}% of its battery left.`);
  },

  budget({ campaign }, member) {
    const { budget, name } = member.vehicle;
    const left = Math.max(0, budget - budgetUsed(member));
    const isLow = (100 * left) / budget < campaign.settings.alarms.budget;
    return when(isLow, `${name} has ${left.toFixed(0)} m of its budget left.`);
  },

  clock({ campaign }, { vehicle, state: { clock, name } }, { now, isActive }) {
    const { skew } = clock;
    const limit = campaign.settings.alarms.clock * (isActive() ? 0.75 : 1);
    if (campaign.simulated === true || Math.abs(skew) <= limit) return [];
    const fault =
      now + skew < UNSET
        ? 'has not been set'
        : `is ${roughly(Math.abs(skew))} ${skew > 0 ? 'ahead' : 'behind'}`;
    const isMailed = vehicle.links.some(({ can }) => can.steers && !can.acknowledges);
    const risk = isMailed && skew > 0 ? ' It may drop a satellite command as too old.' : '';
    return [{ message: `The clock of ${name} ${fault}. Its times are being corrected.${risk}` }];
  },

  'water-level'({ campaign: { waterLevel, simulated } }, { vehicle, state: { fix, name } }) {
    if (!waterLevel || simulated === true || !fix || !vehicle.sensors.includes(SOUNDINGS)) return [];
    const message = `The waterLevel table does not cover the present, so the soundings of ${name} are stored but not mapped. Extend it.`;
    return when(waterLevel.at(fix.time) === undefined, message);
  },

  command(_, { state: { commands, name } }, { now }) {
    return commands.slice(-50).flatMap((command) => {
      if (wasHalted(command, commands)) return [];
      const { id, type, stage, history } = command;
      if (isPastExpiry(command, now))
        return [{ detail: id, message: `The ${type} command to ${name} is ${PAST_EXPIRY}.` }];
      const end = history[history.length - 1];
      // The planner replaces its own.
      const isDropped = stage === 'cancelled' && end.actor === SAFETY_CHECK && !command.decision;
      if (!(['failed', 'expired'].includes(stage) || isDropped) || now - end.time > RECENT) return [];
      const fate = isDropped ? 'was cancelled' : stage;
      return [{ detail: id, message: `The ${type} command to ${name} ${fate}. ${end.reason}` }];
    });
  },
};

/** A plan that ends badly because it was stopped or aborted has done as it was told. */
function wasHalted(command: CommandRecord, commands: readonly CommandRecord[]): boolean {
  const ended = isOpen(command.stage) ? Infinity : command.history[command.history.length - 1].time;
  const halt = commands.findLast(
    (other) => isHalt(other) && other.seq > command.seq && other.history[0].time <= ended,
  );
  return halt !== undefined && (!isHalt(command) || halt.stage === 'done');
}

function roughly(seconds: number): string {
  if (seconds < 5400) return `${(seconds / 60).toFixed(0)} min`;
  return seconds < 2 * DAY ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / DAY).toFixed(0)} days`;
}

export const FLEET_KINDS = Object.keys(RULES) as FleetKind[];

/** A vehicle on deck is switched off, and carried about. Of one that is not ours we know nothing. */
function kindsFor({ state }: FleetMember): FleetKind[] {
  if (!state.isHeld) return ['held'];
  return state.sorties.isOnDeck ? ['command'] : FLEET_KINDS;
}

/** What is wrong with the vehicles, by the journal alone. */
export function fleetConditions(fleet: Fleet, watch: Watch): Condition[] {
  return [...fleet.members].flatMap(([subject, member]) =>
    kindsFor(member).flatMap((kind) => {
      const isActive = (detail?: string): boolean => watch.isActive({ kind, subject, detail });
      return RULES[kind](fleet, member, { ...watch, isActive }).map((finding: Finding) => ({
        kind,
        subject,
        ...finding,
      }));
    }),
  );
}
