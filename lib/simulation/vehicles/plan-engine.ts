import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Point } from '#lib/core/geo/point';
import { type Helm, type Motion, TIME_STEP } from '#lib/planning/motion/dynamics';
import {
  hasArrived,
  helmAlong,
  keepStation,
  POP_UP_RADIUS,
  type Station,
  type Target,
} from '#lib/planning/motion/guidance';
import { AWASH, type Vehicle } from '#lib/planning/vehicle';
import {
  ANY_ENTITY,
  ANY_SYSTEM,
  PLAN_OP,
  PLAN_OUTCOME,
  PLAN_REPLY,
  PLAN_STATE,
  POP_UP,
  REFERENCE,
} from '#lib/protocols/imc/constants';
import type { Header } from '#lib/protocols/imc/frame';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import { type Fields, type Message, message, type MessageOf } from '#lib/protocols/imc/message';
import { DEGREE } from '#lib/core/numerics/scalar';
import { type Following, followingFault, followingHelm, takeReference, WAITING } from './following.js';
import { helmInSpiral, type Spiral, spiralAbout } from './spiral.js';

type Maneuver =
  MessageOf<'Goto'> | MessageOf<'PopUp'> | MessageOf<'StationKeeping'> | MessageOf<'FollowReference'>;

/** Plain data, so that a simulated vehicle can be saved and resumed. */
export interface PlanState {
  id: string;
  outcome: number;
  request: { id: number; from: number };
  /** The maneuvers still to do, the running one first. */
  steps: { id: string; maneuver: Maneuver }[];
  /** Where the running Goto's line starts. */
  legFrom?: Point;
  spiral?: Spiral;
  /** Where the running maneuver keeps station, and for how long it has. */
  keeping?: Station & { seconds: number };
  following?: Following;
}

export const NO_PLAN: PlanState = {
  id: '',
  outcome: PLAN_OUTCOME.none,
  request: { id: 0, from: 0 },
  steps: [],
};

const FRESH_MANEUVER = { legFrom: undefined, spiral: undefined, keeping: undefined, following: undefined };
/** Seconds that a PopUp lies at the surface for a GPS fix. */
const FIX_TIME = 2.7;

const MAX_TRACK = 25_000;

/** Runs IMC plans as the vehicle software DUNE does, with its traps. */
export class PlanEngine {
  constructor(
    readonly state: PlanState,
    private readonly frame: LocalFrame,
    private readonly vehicle: Pick<Vehicle, 'hull' | 'maxDepth'>,
    private readonly send: (message: Message, dst?: number) => void,
  ) {}

  get running(): Maneuver | undefined {
    return this.state.steps.at(0)?.maneuver;
  }

  /** A repeated request is not recognised: the plan starts again. */
  request(request: Fields<'PlanControl'>, from: number): void {
    const answer = (type: number, info: string): void =>
      this.send(message('PlanControl', { ...request, type, arg: null, info }), from);
    if (request.op === PLAN_OP.stop) {
      if (!this.running) return answer(PLAN_REPLY.failure, 'no plan is running, request ignored');
      answer(PLAN_REPLY.success, 'OK');
      return this.end(PLAN_OUTCOME.failure);
    }
    if (request.op !== PLAN_OP.start) return;
    const steps = stepsOf(request.arg);
    const tooDeep = steps?.find(
      ({ maneuver: { fields } }) => 'z' in fields && fields.z > this.vehicle.maxDepth,
    );
    if (!steps || tooDeep) {
      answer(
        PLAN_REPLY.failure,
        tooDeep ? `parse error: ${tooDeep.id}: maneuver depth beyond limits` : 'undefined plan',
      );
      // A refused START stops the plan that was running, too.
      if (this.running) this.end(PLAN_OUTCOME.failure);
      return;
    }
    this.send(this.report(PLAN_STATE.initializing));
    const { keeping } = this.state;
    const hasJustArrived = this.running?.type === 'StationKeeping' && keeping && keeping.seconds <= 1;
    Object.assign(this.state, {
      id: request.plan_id,
      request: { id: request.request_id, from },
      steps,
      ...FRESH_MANEUVER,
      // For a second after an arrival, even a new plan's line starts at that waypoint.
      legFrom: hasJustArrived ? keeping.at : undefined,
    });
    answer(PLAN_REPLY.success, 'plan loaded');
    this.send(this.report());
    answer(PLAN_REPLY.success, `${steps[0].id}: executing maneuver`);
  }

  fail(reason: string): void {
    if (this.running) this.finish(PLAN_OUTCOME.failure, reason);
  }

  /** How to steer for the next step, or undefined to stop the motor. */
  steer(motion: Motion): Helm | undefined {
    const { running: maneuver, state } = this;
    if (!maneuver) return undefined;
    if (maneuver.type === 'FollowReference') return this.follow(maneuver.fields, motion);
    const { lat, lon, z, speed } = maneuver.fields;
    const here = { east: motion.east, north: motion.north };
    const isHere = maneuver.type === 'PopUp' && (maneuver.fields.flags & POP_UP.here) !== 0;
    const point = isHere ? here : this.frame.toPoint({ lat: lat / DEGREE, lon: lon / DEGREE });
    const target = { ...point, depth: z, speed };
    if (!(distance(motion, target) <= MAX_TRACK)) {
      this.fail('Path Control: track length is too long');
      return undefined;
    }
    if (maneuver.type === 'PopUp') return this.popUp(maneuver.fields, { ...target, depth: 0 }, motion);
    if (maneuver.type === 'StationKeeping') {
      const { radius, duration } = maneuver.fields;
      return this.keep(target, Math.max(radius, this.vehicle.hull.holdRadius), duration || Infinity, motion);
    }
    const from = (state.legFrom ??= here);
    if (!hasArrived(motion, from, target, this.vehicle.hull))
      return helmAlong(motion, from, target, this.vehicle.hull);
    this.next();
    // The next line starts at this waypoint, and not where the vehicle is.
    state.legFrom = point;
    return this.steer(motion);
  }

  /** The id and outcome of the last plan linger. */
  report(state = this.running ? PLAN_STATE.executing : PLAN_STATE.ready): Message {
    const step = state === PLAN_STATE.executing ? this.state.steps.at(0) : undefined;
    return message('PlanControlState', {
      state,
      plan_id: this.state.id,
      plan_progress: -1,
      man_id: step?.id ?? '',
      man_type: step ? LAYOUTS[step.maneuver.type].id : 0xffff,
      man_eta: 0xffff,
      last_outcome: this.state.outcome,
    });
  }

  /** Whoever it is addressed to, a reference is obeyed if it comes from the controller. */
  refer(reference: MessageOf<'Reference'>, { src, srcEntity }: Header, motion: Motion): void {
    const { running, state } = this;
    if (running?.type !== 'FollowReference' || !state.following) return;
    const { control_src, control_ent } = running.fields;
    if (![src, ANY_SYSTEM].includes(control_src) || ![srcEntity, ANY_ENTITY].includes(control_ent)) return;
    if (reference.fields.flags & REFERENCE.done) return this.next();
    const report = takeReference(state.following, reference, this.frame, this.vehicle, motion);
    this.send(message('FollowRefState', { control_src, control_ent, ...report }));
  }

  private popUp({ flags, duration }: Fields<'PopUp'>, surface: Target, motion: Motion): Helm | undefined {
    const spiral = (this.state.spiral ??= spiralAbout(surface, motion, this.state.legFrom));
    if (!this.state.keeping && motion.depth > AWASH) return helmInSpiral(motion, spiral, this.vehicle.hull);
    const stay = flags & (POP_UP.wait | POP_UP.keepStation) ? duration : 0;
    const helm = this.keep(
      { ...surface, east: motion.east, north: motion.north },
      POP_UP_RADIUS,
      FIX_TIME + stay,
      motion,
    );
    // It ends by going back to its depth, which takes no time but ends the motor's rest.
    if (!this.state.keeping) motion.idle = 0;
    return helm;
  }

  private keep(at: Target, radius: number, seconds: number, motion: Motion): Helm | undefined {
    const station = (this.state.keeping ??= { at, seconds: 0 });
    if ((station.seconds += TIME_STEP) > seconds) this.next();
    return keepStation(motion, station, radius, this.vehicle.hull);
  }

  private follow(
    { control_src, control_ent, timeout }: Fields<'FollowReference'>,
    motion: Motion,
  ): Helm | undefined {
    if (!this.state.following)
      this.send(message('FollowRefState', { control_src, control_ent, state: WAITING }));
    const following = (this.state.following ??= { silence: 0, isLoitering: false });
    following.silence += TIME_STEP;
    const fault = followingFault(following, timeout, motion, MAX_TRACK);
    if (fault) this.fail(fault);
    return fault ? undefined : followingHelm(following, motion, this.vehicle.hull);
  }

  private next(): void {
    if (this.state.steps.length === 1) return this.finish(PLAN_OUTCOME.success, 'plan completed');
    this.state.steps.shift();
    Object.assign(this.state, FRESH_MANEUVER);
    this.send(this.report());
  }

  /** The end of a plan is announced by another reply to its START. */
  private finish(outcome: number, info: string): void {
    const { request, id } = this.state;
    const type = outcome === PLAN_OUTCOME.success ? PLAN_REPLY.success : PLAN_REPLY.failure;
    this.send(
      message('PlanControl', { type, op: PLAN_OP.start, request_id: request.id, plan_id: id, info }),
      request.from,
    );
    this.end(outcome);
  }

  private end(outcome: number): void {
    Object.assign(this.state, { outcome, steps: [], ...FRESH_MANEUVER });
    this.send(this.report());
  }
}

function isManeuver(data: Message | null): data is Maneuver {
  return ['Goto', 'PopUp', 'StationKeeping', 'FollowReference'].includes(data?.type ?? '');
}

/** The maneuvers in the order of their transitions, or undefined if one is missing or never reached. */
function stepsOf(arg: Message | null): PlanState['steps'] | undefined {
  if (isManeuver(arg)) return [{ id: arg.type, maneuver: arg }];
  if (arg?.type !== 'PlanSpecification') return undefined;
  const maneuvers = new Map(
    arg.fields.maneuvers.flatMap((m) =>
      m.type === 'PlanManeuver' ? [[m.fields.maneuver_id, m.fields.data]] : [],
    ),
  );
  const following = new Map(
    arg.fields.transitions.flatMap((t) =>
      t.type === 'PlanTransition' ? [[t.fields.source_man, t.fields.dest_man]] : [],
    ),
  );
  const steps: PlanState['steps'] = [];
  for (let id: string | undefined = arg.fields.start_man_id; id !== undefined; id = following.get(id)) {
    const maneuver = maneuvers.get(id) ?? null;
    if (!isManeuver(maneuver)) return undefined;
    maneuvers.delete(id);
    steps.push({ id, maneuver });
  }
  return maneuvers.size === 0 ? steps : undefined;
}
