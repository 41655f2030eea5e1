import type { Position } from '#lib/core/geo/point';
import { seededRandom } from '#lib/core/numerics/random';
import { claims } from '#lib/planning/companions';
import type { Dive } from '#lib/planning/onboard-dive';
import type { Going, Plan } from '#lib/planning/plan-ahead';
import { pluginsBehind } from '#lib/planning/plugins/installed';
import { checkPath } from '#lib/planning/safety-check';
import type { FieldView } from '#lib/planning/strategy';
import { gapTo } from '#lib/planning/traffic';
import {
  Decision,
  type Event,
  type Fix,
  type Intention,
  type PlannerNote,
  type Waypoint,
} from '#proto/events';
import type { CommandRecord } from '../commanding/commands.js';
import { motionAt } from '../commanding/course.js';
import { newEvent } from '../events.js';
import type { Fleet, FleetMember } from '../fleet.js';
import { isCalledHome } from '../progress/goal.js';
import { isBatteryLow, Navigator } from './navigator.js';
import { budgetUsed, companionsOf, shipZones, waypointsAhead } from './outset.js';
import { withoutWaitingForPlugins } from './plugin-guards.js';
import { whyPilotWaits } from './waiting.js';

/** Seconds. */
const ANSWER_WAIT = 5;

export interface PilotHost {
  now: () => number;
  field: FieldView;
  /** The journal position of each of the model's answers since this was last called. */
  takeAnswerSeqs?: () => number[];
  /** On board, where the shore's word stands in for the journal. */
  isCalledHome?: () => boolean;
}

interface Thought {
  plan: Plan;
  decision: Decision;
  fetched: string;
  isCalledHome: boolean;
}

function fetchState({ state: { logFetch } }: FleetMember): string {
  return `${logFetch?.state}/${logFetch?.until}`;
}

/** Decides when one vehicle needs a plan, and proposes it. It does no I/O. */
export class Pilot {
  private readonly navigator: Navigator;
  /** After a decision, it waits for the journal to show a new command, or for this time. */
  private pause = { commands: -1, until: 0 };
  /** Made during the running command's last leg, so that the vehicle need not wait for it. */
  private prepared: Thought | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly member: FleetMember,
    private readonly host: PilotHost,
  ) {
    this.navigator = new Navigator(fleet, member, host.field);
    this.decide = withoutWaitingForPlugins(member, host.now, this.decide.bind(this));
  }

  /** A command, a note on why there is none, or nothing new. */
  async decide(intentions: readonly Intention[], dive?: Dive): Promise<Event | undefined> {
    const { state } = this.member;
    const { fix, commands, open } = state;
    const now = this.host.now();
    const isPaused = commands.length === this.pause.commands && now < this.pause.until;
    if (!fix || isPaused || whyPilotWaits(this.fleet, this.member, now)) return undefined;
    const running = open.at(0);
    if (running && !this.meetsShip(fix, running, now)) {
      const isDue =
        state.status.command === running.id &&
        waypointsAhead(state, running).length <= 1 &&
        this.prepared?.decision.after !== running.id;
      if (isDue) this.prepared = await this.think(fix, intentions, dive, running);
      return undefined;
    }
    const count = commands.length;
    const { plan, decision } =
      (!running && this.takePrepared(fix, intentions, now)) || (await this.think(fix, intentions, dive));
    this.pause = { commands: count, until: this.host.now() + ANSWER_WAIT };
    return this.toEvent(plan, { ...decision, follows: commands.at(count - 1)?.id ?? '' }, dive);
  }

  private isCalledHome(): boolean {
    return this.host.isCalledHome?.() ?? isCalledHome(this.fleet);
  }

  /** Whether a ship's course now crosses the rest of a plan, other than one that is leaving that course. */
  private meetsShip(fix: Fix, running: CommandRecord, now: number): boolean {
    const { frame } = this.fleet.campaign;
    const path = [fix, ...waypointsAhead(this.member.state, running)].map((waypoint) =>
      frame.toPoint(waypoint),
    );
    return shipZones(this.fleet, now).some((zone) => {
      const isInside = path.map((point) => gapTo(zone, point) < zone.radius);
      return isInside[0]
        ? isInside.at(-1)
        : path.slice(1).some((to, k) => gapTo(zone, path[k], to) < zone.radius);
    });
  }

  private async think(
    fix: Fix,
    intentions: readonly Intention[],
    dive: Dive | undefined,
    after?: CommandRecord,
  ): Promise<Thought> {
    const { campaign, seq } = this.fleet;
    const { vehicle } = this.member;
    const { now, takeAnswerSeqs } = this.host;
    const time = now();
    const seed = Math.floor(2 ** 32 * seededRandom(campaign.name, vehicle.name, seq, time).uniform());
    const aim = dive && dive.seconds * vehicle.speed;
    const fetched = fetchState(this.member);
    const isHomeward = this.isCalledHome();
    const clock: number[] = [];
    takeAnswerSeqs?.();
    const plan = await this.navigator.plan(fix, {
      time,
      seed,
      intentions,
      after,
      aim,
      stayDown: dive?.stayDown,
      isCalledHome: isHomeward,
      // Journalled, so that a search that ran out of time can be cut short at the same place again.
      elapsed: () => clock[clock.push(Math.fround(now() - time)) - 1],
    });
    const facts = {
      seq,
      strategy: vehicle.strategy.name,
      plugins: pluginsBehind(vehicle.strategy).map((plugin) => plugin.version()),
      seed,
      time,
      after: after?.id,
      answerSeqs: takeAnswerSeqs?.(),
      seconds: now() - time,
      clock,
    };
    return {
      plan,
      fetched,
      isCalledHome: isHomeward,
      decision: Decision.create({ ...facts, ...(plan.outcome === 'go' && this.reasoning(plan)) }),
    };
  }

  private reasoning({
    progress,
    tour,
    candidates,
    tours = [],
    course,
  }: Going): Pick<Decision, 'progress' | 'tour' | 'candidates' | 'tours' | 'duration'> {
    const located = (all: Going['candidates']): Decision['candidates'] =>
      all.map(({ waypoints, score, label }) => ({ waypoints: this.locate(waypoints), score, label }));
    return {
      progress,
      tour: this.locate(tour.map((point) => ({ ...point, depth: 0 }))),
      candidates: located(candidates),
      tours: located(tours),
      duration: course.seconds,
    };
  }

  /** The prepared plan, if the command that it follows is done and it is safe from where the vehicle really is. */
  private takePrepared(fix: Fix, intentions: readonly Intention[], now: number): Thought | undefined {
    const { fleet, member, prepared } = this;
    const last = member.state.commands.at(-1);
    this.prepared = undefined;
    if (prepared?.plan.outcome !== 'go' || last?.stage !== 'done' || last.id !== prepared.decision.after)
      return undefined;
    // It was made without the readings that have been fetched since, or before the battery ran low.
    if (prepared.fetched !== fetchState(member) || isBatteryLow(fleet, member)) return undefined;
    if (prepared.isCalledHome !== this.isCalledHome()) return undefined;
    const traffic = [
      ...shipZones(fleet, now),
      ...claims(member.vehicle, companionsOf(fleet, member, intentions)),
    ];
    const passage = {
      ...this.navigator.mission,
      from: fleet.campaign.frame.toPosition(fix),
      motion: motionAt(fix),
      travelled: budgetUsed(member),
      traffic,
    };
    return checkPath(passage, prepared.plan.waypoints) ? undefined : prepared;
  }

  private toEvent(plan: Plan, decision: Decision, dive: Dive | undefined): Event | undefined {
    const { vehicle, state } = this.member;
    const source = { campaign: this.fleet.campaign.name, vehicle: vehicle.name, actor: 'planner' };
    // The id names the plan on the vehicle, where an earlier campaign's may linger, so a counter will not do.
    const id = decision.seed.toString(36).padStart(7, '0');
    if (plan.outcome !== 'go') {
      // Figures in a reason change as the vehicle drifts, which is no news.
      const gist = (note?: PlannerNote): string => `${note?.outcome} ${note?.reason.replace(/[\d.]+/g, '')}`;
      return gist(state.note) === gist(plan)
        ? undefined
        : newEvent(source, `note/${id}`, this.host.now(), { $case: 'note', note: plan });
    }
    const command = {
      id,
      type: 'path',
      waypoints: this.locate(plan.waypoints),
      speed: vehicle.speed,
      reason: plan.reason,
      decision,
      stayDown: (dive?.stayDown ?? false) && !isBatteryLow(this.fleet, this.member) && !this.isCalledHome(),
    };
    return newEvent(source, `command/${id}`, this.host.now(), { $case: 'command', command });
  }

  private locate(positions: readonly Position[]): Waypoint[] {
    return positions.map((position) => this.fleet.campaign.frame.toGeoPosition(position));
  }
}
