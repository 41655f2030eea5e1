import { geodesicDistance } from '#lib/core/geo/local-frame';
import type { CommandRecord } from '#lib/fleet/commanding/commands';
import { courseOf, resumeAt, targetsOf } from '#lib/fleet/commanding/course';
import type { Verdict } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { BOAT } from '#lib/planning/motion/hull';
import { FRAME, MAV_COMMAND, MODE, RESULT } from '#lib/protocols/mavlink/constants';
import { toUnits } from '#lib/protocols/mavlink/degrees';
import { type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import type { Fix } from '#proto/events';
import { TRANSIT } from '../link.js';
import type { Guide, GuideHost, Target } from './guide.js';
import { refusalOf, REFUSALS, request, resultOf, speedParams } from './requests.js';

/** Metres. A boat may stop short of a point, so its own word counts from further off. */
const ARRIVAL = { seen: BOAT.leadRadius, reported: 15 };
/**
 * Seconds between repeats of a target. An acknowledgement does not say which target it is for, and a late copy of the last
 * one can overtake a new one. So once it is answered they double, until no such copy can be left.
 */
const REPEAT = { unanswered: 0.5, first: 1, until: 1.5 * TRANSIT };
/** A speed is also refused if it overtakes its target. */
const PARTS = [
  { command: MAV_COMMAND.reposition, what: 'the target', refusals: REFUSALS },
  { command: MAV_COMMAND.changeSpeed, what: 'the speed', refusals: 3 * REFUSALS },
];

/** In GUIDED a boat holds one target at a time, so the shore leads it through a command's waypoints. */
export class TargetGuide implements Guide {
  readonly targets: Target[];
  private step = 0;
  private chosenAt = NaN;
  private sentAt = -Infinity;
  /** By MAV_COMMAND, how often each part of the present target that is not yet accepted has been refused. */
  private readonly unanswered = new Map<number, number>();
  /** The boat has accepted a target of this command. */
  private hasStarted = false;
  private fix: Fix | undefined;

  constructor(
    readonly command: CommandRecord,
    private readonly host: GuideHost,
  ) {
    this.targets = targetsOf(courseOf(command).gotos);
  }

  get target(): Target | undefined {
    return this.hasStarted ? this.targets[this.step] : undefined;
  }

  get verdict(): Verdict {
    return this.hasStarted && this.isGuided()
      ? { stage: 'executing', reason: 'The boat is in GUIDED.' }
      : 'absent';
  }

  start(now: number): void {
    this.choose(0, now);
    this.sendTarget(now);
  }

  /** After a restart, from the waypoint in the journal. That never changes the boat's mode. */
  resume({ status, fix }: VehicleState, now: number): void {
    const { command, targets, host } = this;
    if (status.command !== command.id || command.stage === 'done') return host.giveUp();
    this.hasStarted = true;
    this.choose(Math.min(resumeAt(targets, status.waypoint ?? 0, fix), targets.length - 1), now);
    host.watch.expect(MODE.GUIDED, now);
  }

  /** Until the boat is in GUIDED, repeating a command is for the dispatcher, which checks it afresh. */
  tick(now: number): void {
    if (!this.isGuided() || !(this.hasStarted || now <= (this.command.expiresAt ?? Infinity))) return;
    const age = this.sentAt - this.chosenAt;
    const wait =
      this.unanswered.size > 0
        ? REPEAT.unanswered
        : age < REPEAT.until
          ? Math.max(REPEAT.first, age)
          : Infinity;
    if (Math.abs(now - this.sentAt) >= wait) this.leadOn(now);
  }

  hear(message: MavMessage, fix: Fix | undefined, now: number): void {
    this.fix = fix ?? this.fix;
    if (message.type === 'COMMAND_ACK') this.answer(message, now);
    else if (fix || message.type === 'MISSION_ITEM_REACHED')
      this.checkArrival(fix ? ARRIVAL.seen : ARRIVAL.reported, now);
  }

  private choose(step: number, now: number): void {
    [this.step, this.chosenAt] = [step, now];
    for (const { command } of PARTS) this.unanswered.set(command, 0);
  }

  private answer(message: MavMessage, now: number): void {
    for (const { command, what, refusals } of PARTS) {
      const [result, earlier] = [resultOf(message, command), this.unanswered.get(command)];
      if (result === undefined || earlier === undefined || this.sentAt === -Infinity) continue;
      const isTarget = command === MAV_COMMAND.reposition;
      if (result === RESULT.accepted) {
        this.unanswered.delete(command);
        if (isTarget) this.takeUp(now);
      } else if (earlier + 1 >= refusals) this.host.fail(refusalOf(what, result), now);
      else {
        this.unanswered.set(command, earlier + 1);
        if (isTarget && !this.hasStarted) this.sendTarget(now);
      }
    }
  }

  private takeUp(now: number): void {
    // The speed may have come first, while the boat was loitering or before it changed its mode.
    if (!this.hasStarted) this.unanswered.set(MAV_COMMAND.changeSpeed, 0);
    this.hasStarted = true;
    this.host.progress(this.targets[this.step], now);
  }

  private checkArrival(radius: number, now: number): void {
    const { target, fix } = this;
    if (!target || !fix || !this.isGuided() || geodesicDistance(fix, target) > radius) return;
    if (this.step === this.targets.length - 1) return this.host.arrive(now);
    this.choose(this.step + 1, now);
    this.host.progress(this.targets[this.step], now);
    this.leadOn(now);
  }

  /** The boat heads straight for a target from wherever it is, which after a lost or late message may be off its leg. */
  private leadOn(now: number): void {
    const fault = this.host.faultFromHere(this.command, this.targets[this.step]);
    if (fault) this.host.fail(`The boat has strayed, and was told to stop. ${fault}`, now);
    else this.sendTarget(now);
  }

  /**
   * Only a command's first target may switch the boat to GUIDED, so that a person or a failsafe can take it away. A
   * loitering boat refuses a target that has a speed, and a change of mode resets the speed, so that follows each target.
   */
  private sendTarget(now: number): void {
    const { host } = this;
    const isSwitching = !this.hasStarted && host.watch.mode !== MODE.GUIDED;
    if (!this.hasStarted) host.watch.expect(MODE.GUIDED, now);
    this.sentAt = now;
    const params = {
      param1: -1,
      param2: Number(isSwitching),
      param4: NaN,
      ...toUnits(this.targets[this.step]),
    };
    host.send(
      mavMessage('COMMAND_INT', { command: MAV_COMMAND.reposition, frame: FRAME.relativeInt, ...params }),
      now,
    );
    host.send(request(MAV_COMMAND.changeSpeed, speedParams(this.command.speed)), now);
  }

  private isGuided(): boolean {
    const { mode, isArmed } = this.host.watch;
    return mode === MODE.GUIDED && isArmed;
  }
}
