import type { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, type Position } from '#lib/core/geo/point';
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
import { type Following, followingFault, takeReference, WAITING } from './following.js';
import { arrivalRadius, type Motion, type Target } from './hull.js';

type Maneuver =
  MessageOf<'Goto'> | MessageOf<'PopUp'> | MessageOf<'StationKeeping'> | MessageOf<'FollowReference'>;

/** Plain data, so that a simulated vehicle can be saved and resumed. */
export interface PlanState {
  id: string;
  outcome: number;
  request: { id: number; from: number };
  /** The maneuvers still to do, the running one first. */
  steps: { id: string; maneuver: Maneuver }[];
  /** Where the running maneuver keeps station, and for how long it has. */
  station: { at: Position; seconds: number; isReturning: boolean } | undefined;
  following?: Following;
}

export const NO_PLAN: PlanState = {
  id: '',
  outcome: PLAN_OUTCOME.none,
  request: { id: 0, from: 0 },
  steps: [],
  station: undefined,
};

const MAX_TRACK = 25_000;

/** Runs IMC plans as the vehicle software DUNE does, with its traps. */
export class PlanEngine {
  constructor(
    readonly state: PlanState,
    private readonly frame: LocalFrame,
    private readonly maxDepth: number,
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
    const tooDeep = steps?.find(({ maneuver: { fields } }) => 'z' in fields && fields.z > this.maxDepth);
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
    Object.assign(this.state, {
      id: request.plan_id,
      request: { id: request.request_id, from },
      steps,
      station: undefined,
      following: undefined,
    });
    answer(PLAN_REPLY.success, 'plan loaded');
    this.send(this.report());
    answer(PLAN_REPLY.success, `${steps[0].id}: executing maneuver`);
  }

  fail(reason: string): void {
    if (this.running) this.finish(PLAN_OUTCOME.failure, reason);
  }

  /** Where to steer for the next `dt` seconds, or undefined to stop the motor. */
  steer(motion: Motion, dt: number): Target | undefined {
    const maneuver = this.running;
    if (!maneuver) return undefined;
    if (maneuver.type === 'FollowReference') return this.follow(maneuver.fields, motion, dt);
    const { lat, lon, z, speed } = maneuver.fields;
    const isHere = maneuver.type === 'PopUp' && (maneuver.fields.flags & POP_UP.here) !== 0;
    const point = isHere ? motion : this.frame.toPoint({ lat: lat / DEGREE, lon: lon / DEGREE });
    const target = { east: point.east, north: point.north, depth: z, speed };
    if (!(distance(motion, target) <= MAX_TRACK)) {
      this.fail('Path Control: track length is too long');
      return undefined;
    }
    if (maneuver.type === 'Goto') {
      if (distance(motion, target) <= arrivalRadius(speed)) this.next();
      return target;
    }

    const station = (this.state.station ??= { at: target, seconds: 0, isReturning: false });
    const away = distance(motion, station.at);
    const isUp = motion.depth < 0.1;
    if (isUp) station.seconds += dt;
    const { duration, radius } = maneuver.fields;
    const stay =
      maneuver.type === 'StationKeeping'
        ? duration || Infinity
        : maneuver.fields.flags & POP_UP.wait
          ? duration
          : 0;
    if (station.seconds > stay) this.next();
    station.isReturning = away > (station.isReturning ? arrivalRadius(0) : Math.max(radius, 10));
    const isClimbing = maneuver.type === 'PopUp' && !isUp;
    return station.isReturning || isClimbing ? { ...station.at, depth: 0, speed } : undefined;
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
    const report = takeReference(state.following, reference, this.frame, this.maxDepth, motion);
    this.send(message('FollowRefState', { control_src, control_ent, ...report }));
  }

  private follow(
    { control_src, control_ent, timeout }: Fields<'FollowReference'>,
    motion: Motion,
    dt: number,
  ): Target | undefined {
    if (!this.state.following)
      this.send(message('FollowRefState', { control_src, control_ent, state: WAITING }));
    const following = (this.state.following ??= { silence: 0, isLoitering: false });
    following.silence += dt;
    const fault = followingFault(following, timeout, motion, MAX_TRACK);
    if (fault) this.fail(fault);
    return fault ? undefined : following.target;
  }

  private next(): void {
    if (this.state.steps.length === 1) return this.finish(PLAN_OUTCOME.success, 'plan completed');
    this.state.steps.shift();
    Object.assign(this.state, { station: undefined, following: undefined });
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
    Object.assign(this.state, { outcome, steps: [], station: undefined });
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
