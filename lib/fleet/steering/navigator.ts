import { fieldFor } from '#lib/campaign/campaign';
import type { Position } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { pathCost } from '#lib/planning/budget';
import { surroundings } from '#lib/planning/companions';
import { expectedReadings } from '#lib/planning/expected-readings';
import { throughout } from '#lib/planning/local-field';
import { missionFor } from '#lib/planning/mission';
import { divingHorizon, type Outset, type Plan, planAhead } from '#lib/planning/plan-ahead';
import { roundedField } from '#lib/planning/rounded-field';
import { createStrategy } from '#lib/planning/strategies/registry';
import type { FieldView, Mission, Strategy } from '#lib/planning/strategy';
import type { Fix, Intention, Waypoint } from '#proto/events';
import type { CommandRecord } from '../commanding/commands.js';
import { motionAt } from '../commanding/course.js';
import type { Fleet, FleetMember } from '../fleet.js';
import { hearingOf } from './heard.js';
import { budgetUsed, companionsOf, shipZones, waypointsAhead } from './outset.js';
import { pluginFailure } from './plugin-guards.js';

/** Everything that a plan depends on, besides the journal and the model. */
export interface Occasion {
  time: number;
  seed: number;
  intentions: readonly Intention[];
  /** Plan from where this command will end, rather than from where the vehicle is. */
  after: CommandRecord | undefined;
  /** Metres that the plan should aim for, if not a usual dive's. */
  aim?: number;
  stayDown?: boolean;
  /** The campaign has reached a goal that sends its vehicles home. */
  isCalledHome: boolean;
  elapsed: () => number;
}

const LOW_BATTERY = 'The battery is low.';
const GOAL_REACHED = 'The goal is reached.';
/** Per cent by which a battery seems to recover once the motor rests. */
const RECOVERY = 5;

export function isBatteryLow({ campaign }: Fleet, { state: { status, commands } }: FleetMember): boolean {
  const limit = campaign.settings.alarms.batteryHome;
  const hasTurned = limit > 0 && commands.at(-1)?.reason.startsWith(LOW_BATTERY);
  return (status.battery ?? Infinity) < limit + (hasTurned ? RECOVERY : 0);
}

/** Makes a vehicle's plans. The same journal position and occasion give the same plan. */
export class Navigator {
  mission: Mission;
  private strategy: Strategy | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly member: FleetMember,
    field: FieldView,
  ) {
    const { campaign } = fleet;
    const { strategy } = member.vehicle;
    const team = campaign.vehicles.filter(
      (other) =>
        other.strategy.name === strategy.name &&
        other.strategy.coordinate !== false &&
        fieldFor(campaign, other.strategy) === fieldFor(campaign, strategy),
    );
    this.mission = missionFor(
      campaign.chart,
      member.vehicle,
      throughout(field, roundedField),
      strategy.coordinate === false ? [] : team,
    );
  }

  plan(fix: Fix, occasion: Occasion): Promise<Plan> {
    const { campaign, isOnboard } = this.fleet;
    const { vehicle, state } = this.member;
    const field = fieldFor(campaign, vehicle.strategy).name;
    const heard = isOnboard ? 'everywhere' : hearingOf(campaign, vehicle, field, state.logFetch).heard;
    if (heard !== this.mission.heard) [this.mission, this.strategy] = [{ ...this.mission, heard }, undefined];
    this.strategy ??= createStrategy(this.member.vehicle.strategy, this.mission);
    const usual = divingHorizon(this.mission);
    if (isBatteryLow(this.fleet, this.member)) return this.goHome(fix, occasion, LOW_BATTERY);
    if (occasion.isCalledHome) return this.goHome(fix, occasion, GOAL_REACHED);
    return planAhead(this.mission, this.strategy, this.outset(fix, occasion), {
      ...usual,
      aim: occasion.aim ?? usual.aim,
      ending: occasion.stayDown ? 'down' : 'surface',
    }).catch((error: unknown) => pluginFailure(this.fleet.campaign, error));
  }

  private async goHome(fix: Fix, occasion: Occasion, why: string): Promise<Plan> {
    const { vehicle } = this.mission;
    const mission = { ...this.mission, vehicle: { ...vehicle, end: vehicle.end ?? vehicle.start } };
    const nothingLeft: Strategy = () => Promise.resolve(undefined);
    const plan = await planAhead(mission, nothingLeft, this.outset(fix, occasion), divingHorizon(mission));
    return { ...plan, reason: `${why} ${plan.reason}` };
  }

  private outset(fix: Fix, { time, seed, intentions, after, elapsed }: Occasion): Outset {
    const { fleet, member } = this;
    const { vehicle, state } = member;
    const place = (waypoint: Waypoint): Position =>
      fleet.campaign.frame.toPosition({ ...waypoint, depth: Math.max(0, waypoint.depth) });
    const last = after ?? state.lastDoneBy(vehicle.strategy.name);
    const ahead = after ? waypointsAhead(state, after).map(place) : [];
    const end = after?.waypoints.at(-1);
    const previous = last?.waypoints.at(-2);
    const around = surroundings(
      this.mission,
      companionsOf(fleet, member, intentions),
      shipZones(fleet, time),
    );
    return {
      ...around,
      position: place(end ? { ...end, depth: after?.stayDown ? end.depth : 0 } : fix),
      motion: end ? undefined : motionAt(fix),
      previous: previous && place(previous),
      travelled: budgetUsed(member) + pathCost(vehicle, place(fix), ahead),
      progress: last?.decision?.progress ?? 0,
      tour: last?.decision?.tour.map(place) ?? [],
      pending: [...around.pending, ...expectedReadings(this.mission, place(fix), ahead)],
      random: seededRandom(seed),
      elapsed,
    };
  }
}
