import { sendingsOf } from '#lib/fleet/commanding/commands';
import { courseOf, isWayUp, resumeAt, targetsOf, waypointOf } from '#lib/fleet/commanding/course';
import type { Reporter } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { DEGREE } from '#lib/core/numerics/scalar';
import type { Command } from '#proto/events';
import { FOLLOW } from './command-message.js';
import { PLAN_STATE, PROXIMITY, REFERENCE, Z_UNITS_DEPTH } from '#lib/protocols/imc/constants';
import { type Fields, type Message, message, type MessageOf } from '#lib/protocols/imc/message';

/** Leads a vehicle in a FollowReference maneuver through its command's waypoints. */
export class ReferenceGuide {
  private leading: { command: Command; targets: ReturnType<typeof targetsOf>; step: number } | undefined;
  /** Only a plan that was running before this connection is picked up part way. */
  private isFirst = true;

  constructor(
    private readonly state: VehicleState,
    private readonly reporter: Pick<Reporter, 'status'>,
  ) {}

  /** Returns whether there is a new reference to send. */
  accept({ type, fields }: Message): boolean {
    const before = this.leading;
    if (type === 'PlanControlState') this.follow(fields);
    this.isFirst &&= type !== 'PlanControlState';
    if (type === 'FollowRefState' && before && this.hasArrived(fields))
      this.leading = { ...before, step: before.step + 1 };
    const { leading } = this;
    if (!leading || leading === before) return false;
    this.reporter.status({
      command: leading.command.id,
      waypoint: waypointOf(leading.targets.at(leading.step)?.id ?? ''),
    });
    return true;
  }

  /** Send it every second: a vehicle near its target fails the plan after five without one. */
  reference(): MessageOf<'Reference'> | undefined {
    if (!this.leading) return undefined;
    const { command, targets, step } = this.leading;
    const target = targets.at(step);
    if (!target) return message('Reference', { flags: REFERENCE.done });
    return message('Reference', {
      flags: REFERENCE.location | REFERENCE.speed | REFERENCE.z,
      speed: message('DesiredSpeed', { value: command.speed }),
      z: message('DesiredZ', { value: target.depth, z_units: Z_UNITS_DEPTH }),
      lat: target.lat * DEGREE,
      lon: target.lon * DEGREE,
    });
  }

  /** The vehicle says which command it is on, and the journal how far it had come, so a restart loses nothing. */
  private follow(plan: Fields<'PlanControlState'>): void {
    const isFollowing = plan.state === PLAN_STATE.executing && plan.man_id === FOLLOW;
    // Its course is known only once its sending is in the journal.
    const command = isFollowing
      ? this.state.open.find((open) => open.id === plan.plan_id && sendingsOf(open).length > 0)
      : undefined;
    if (command?.id === this.leading?.command.id) return;
    const { status, fix } = this.state;
    const targets = command ? targetsOf(courseOf(command).gotos).filter(({ id }) => !isWayUp(id)) : [];
    const isResumed = status.command === command?.id && this.isFirst;
    this.leading = command && {
      command,
      targets,
      step: isResumed ? resumeAt(targets, status.waypoint ?? 0, fix) : 0,
    };
  }

  /** Proximity is about the reference that is echoed, which may be the last one. Near in depth alone means nothing. */
  private hasArrived({ reference, proximity }: Fields<'FollowRefState'>): boolean {
    const target = this.reference()?.fields;
    if (reference?.type !== 'Reference' || !target || target.flags === REFERENCE.done) return false;
    const near = PROXIMITY.xyNear | PROXIMITY.zNear;
    return (
      reference.fields.lat === target.lat &&
      reference.fields.lon === target.lon &&
      (proximity & near) === near
    );
  }
}
