import { newEvent } from './events.js';
import { type Fleet, type FleetMember, leavesSteeringToAgent } from './fleet.js';
import { seededRandom } from '#lib/numerics/random';
import { divingHorizon, planAhead } from '#lib/planning/plan-ahead';
import { createStrategy } from '#lib/planning/strategies/registry';
import type { FieldView, Mission, Situation, Strategy } from '#lib/planning/strategy';
import type { Event, Fix, Waypoint } from '#proto/events';

/** All in seconds. */
const FRESH_FIX = 30;
const ANSWER_WAIT = 5;
const PAUSE_AFTER_REJECTION = 10;

/** For a pilot on board, which can steer under water: how long the next plan lasts, and whether it ends there. */
export interface Dive {
  seconds: number;
  stayDown: boolean;
}

/** Decides when one vehicle needs a plan, and proposes it. It does no I/O and reads no clock. */
export class Pilot {
  private readonly mission: Mission;
  private strategy: Strategy | undefined;
  /** After a decision, it waits for the journal to show a new command, or for this time. */
  private pause = { commands: -1, until: 0 };

  constructor(
    private readonly fleet: Fleet,
    private readonly member: FleetMember,
    field: FieldView,
  ) {
    this.mission = { chart: fleet.campaign.chart, vehicle: member.vehicle, field };
  }

  /** A command, a note on why there is none, or nothing new. */
  async decide(now: number, intentions: readonly Waypoint[], dive?: Dive): Promise<Event | undefined> {
    const { vehicle, state } = this.member;
    if (!state.fix || now - state.fix.receivedAt > FRESH_FIX || !this.needsPlan(now)) return undefined;
    const { campaign, seq } = this.fleet;
    const commands = state.commands.length;
    this.strategy ??= createStrategy(vehicle.strategy, this.mission);
    const horizon = { ...divingHorizon(this.mission), ...(dive && { aim: dive.seconds * vehicle.speed }) };
    const plan = await planAhead(this.mission, this.strategy, this.situation(state.fix, intentions), horizon);
    this.pause = { commands, until: now + ANSWER_WAIT };

    const source = { campaign: campaign.name, vehicle: vehicle.name, actor: 'planner' };
    // The id names the plan on the vehicle, where an earlier campaign's may linger, so a counter will not do.
    const id = Math.floor(seededRandom(campaign.name, vehicle.name, seq, now).uniform() * 2 ** 32)
      .toString(36)
      .padStart(7, '0');
    if (plan.outcome !== 'go') {
      return state.note?.outcome === plan.outcome
        ? undefined
        : newEvent(source, `note/${id}`, now, { $case: 'note', note: plan });
    }
    const waypoints = plan.waypoints.map((waypoint) => campaign.frame.toGeoPosition(waypoint));
    const decision = { seq, strategy: vehicle.strategy.name, progress: plan.progress };
    const command = {
      id,
      type: 'path',
      waypoints,
      speed: vehicle.speed,
      reason: plan.reason,
      decision,
      stayDown: dive?.stayDown ?? false,
    };
    return newEvent(source, `command/${id}`, now, { $case: 'command', command });
  }

  private needsPlan(now: number): boolean {
    const { control, aborted, open, commands, links, status } = this.member.state;
    const last = commands.at(-1)?.history.at(-1);
    if (!this.fleet.isOnboard && leavesSteeringToAgent(this.member)) return false;
    if (control === 'manual' || aborted || open.length > 0) return false;
    if (commands.length === this.pause.commands && now < this.pause.until) return false;
    if (last?.stage === 'rejected' && now < last.time + PAUSE_AFTER_REJECTION) return false;
    return [...links.values()].some(({ up }) => up) && [undefined, 'idle', 'executing'].includes(status.mode);
  }

  private situation(fix: Fix, intentions: readonly Waypoint[]): Situation {
    const { vehicle, state } = this.member;
    const { frame } = this.fleet.campaign;
    const last = state.commands.findLast(
      ({ stage, decision }) => stage === 'done' && decision?.strategy === vehicle.strategy.name,
    );
    const previous = last?.waypoints.at(-2);
    return {
      position: frame.toPosition({ ...fix, depth: Math.max(0, fix.depth) }),
      previous: previous && frame.toPoint(previous),
      travelled: state.travelled,
      progress: last?.decision?.progress ?? 0,
      pending: intentions.map((waypoint) => frame.toPosition(waypoint)),
    };
  }
}
