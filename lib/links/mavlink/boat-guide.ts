import { type CommandRecord, isBefore, isHalt } from '#lib/fleet/commanding/commands';
import { courseOf, resumeAt, targetsOf, waypointOf } from '#lib/fleet/commanding/course';
import type { Reporter, Verdict } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { geodesicDistance } from '#lib/core/geo/local-frame';
import { BOAT } from '#lib/planning/motion/hull';
import type { Fix, Waypoint } from '#proto/events';
import { ARMED, DEGREE_UNIT, MAV_COMMAND, MODE, RESULT } from '#lib/protocols/mavlink/constants';
import { type MavFields, type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';

/** Metres. A boat may stop short of a point, so its own word counts from further off. */
const ARRIVAL = { seen: BOAT.leadRadius, reported: 15 };
/**
 * Seconds between repeats of a target: an acknowledgement does not say which target it is for. They start short
 * and double, since a late copy of the last target can overtake a new one.
 */
const REPEAT = { shortest: 1, longest: 10 };
const RELATIVE_ALTITUDE_FRAME = 6;

interface Leading {
  command: CommandRecord;
  targets: ReturnType<typeof targetsOf>;
  step: number;
  chosenAt: number;
  sentAt: number;
  isAnswered: boolean;
  /** The boat has accepted a target of this command. */
  hasStarted: boolean;
}

/** A boat holds one target at a time, so the shore leads it through a command's waypoints. */
export class BoatGuide {
  private leading: Leading | undefined;
  private heartbeat: MavFields<'HEARTBEAT'> | undefined;
  private fix: Fix | undefined;
  /** It is told to hold until it has left GUIDED. */
  private hasStrayed = false;

  constructor(
    private readonly state: VehicleState,
    private readonly reporter: Pick<Reporter, 'evidence' | 'status'>,
    private readonly faultFromHere: (command: CommandRecord, target: Waypoint) => string | undefined,
    private readonly send: (message: MavMessage) => void,
  ) {
    // After a restart, go on from the waypoint in the journal. That never changes the boat's mode.
    const command = state.open.findLast(
      ({ id, stage }) => id === state.status.command && !isBefore(stage, 'sent'),
    );
    const targets = command ? targetsOf(courseOf(command).gotos) : [];
    if (command)
      this.leading = {
        command,
        targets,
        step: Math.min(resumeAt(targets, state.status.waypoint ?? 0, state.fix), targets.length - 1),
        chosenAt: -Infinity,
        sentAt: -Infinity,
        isAnswered: false,
        hasStarted: true,
      };
  }

  obstacle(): string | undefined {
    if (!this.heartbeat || !this.fix) return 'the boat has not said where it is';
    return this.heartbeat.base_mode & ARMED ? undefined : 'the boat is not armed';
  }

  start(command: CommandRecord, now: number): void {
    this.leading = undefined;
    this.hasStrayed = false;
    if (isHalt(command)) return this.hold();
    const targets = targetsOf(courseOf(command).gotos);
    this.leading = {
      command,
      targets,
      step: 0,
      chosenAt: now,
      sentAt: now,
      isAnswered: false,
      hasStarted: false,
    };
    this.sendTarget(this.leading, now);
  }

  /** Until the boat has accepted a command, repeating it is for the dispatcher, which knows when it expires. */
  tick(now: number): void {
    const { leading } = this;
    if (leading && !this.state.open.some(({ id }) => id === leading.command.id)) this.leading = undefined;
    else if (leading?.hasStarted && this.isGuided()) {
      const wait = leading.isAnswered ? Math.min(REPEAT.longest, leading.sentAt - leading.chosenAt || 0) : 0;
      if (now - leading.sentAt >= Math.max(REPEAT.shortest, wait)) this.leadOn(leading, now);
    }
  }

  accept({ type, fields }: MavMessage, fix: Fix | undefined, now: number): void {
    this.fix = fix ?? this.fix;
    if (type === 'COMMAND_ACK' && fields.command === MAV_COMMAND.reposition) this.answer(fields.result, now);
    if (fix || type === 'MISSION_ITEM_REACHED') this.checkArrival(fix ? ARRIVAL.seen : ARRIVAL.reported, now);
    if (type !== 'HEARTBEAT') return;
    this.heartbeat = fields;
    this.hasStrayed &&= this.isGuided();
    if (this.hasStrayed) this.hold();
    this.reporter.evidence(now, (command) => {
      if (isHalt(command))
        return fields.custom_mode === MODE.hold
          ? { stage: 'done', reason: 'The boat is in HOLD.' }
          : 'absent';
      const isOurs = this.leading?.command.id === command.id && this.leading.hasStarted;
      return isOurs && this.isGuided() ? { stage: 'executing', reason: 'The boat is in GUIDED.' } : 'absent';
    });
  }

  private answer(result: number, now: number): void {
    const { leading } = this;
    if (!leading || result === RESULT.inProgress) return;
    if (result !== RESULT.accepted)
      return this.finish(
        { stage: 'failed', reason: `The boat refused the target, with result ${result}.` },
        now,
      );
    Object.assign(leading, { isAnswered: true, hasStarted: true });
    this.reporter.status({
      command: leading.command.id,
      waypoint: waypointOf(leading.targets[leading.step].id),
    });
    this.conclude(leading, { stage: 'acknowledged', reason: 'The boat accepted the target.' }, now);
  }

  private checkArrival(radius: number, now: number): void {
    const { leading, fix } = this;
    const target = leading?.targets.at(leading.step);
    if (!leading?.hasStarted || !this.isGuided() || !fix || !target || geodesicDistance(fix, target) > radius)
      return;
    if (leading.step === leading.targets.length - 1)
      return this.finish({ stage: 'done', reason: 'The boat is at the last waypoint.' }, now);
    Object.assign(leading, { step: leading.step + 1, chosenAt: now, isAnswered: false });
    this.reporter.status({
      command: leading.command.id,
      waypoint: waypointOf(leading.targets[leading.step].id),
    });
    this.leadOn(leading, now);
  }

  /** The boat heads straight for a target from wherever it is, which after a lost or late message may be off its leg. */
  private leadOn(leading: Leading, now: number): void {
    const fault = this.faultFromHere(leading.command, leading.targets[leading.step]);
    if (!fault) return this.sendTarget(leading, now);
    this.hasStrayed = true;
    this.hold();
    this.finish({ stage: 'failed', reason: `The boat has strayed, and was told to hold. ${fault}` }, now);
  }

  private hold(): void {
    this.send(mavMessage('COMMAND_LONG', { command: MAV_COMMAND.setMode, param1: 1, param2: MODE.hold }));
  }

  /** Only a command's first target may switch the boat to GUIDED, so that a person or a failsafe can take it away. */
  private sendTarget(leading: Leading, now: number): void {
    const { command, targets, step, hasStarted } = leading;
    const { lat, lon } = targets[step];
    const [x, y] = [lat, lon > 180 ? lon - 360 : lon].map((degrees) => Math.round(degrees / DEGREE_UNIT));
    leading.sentAt = now;
    const mode = { param2: hasStarted ? 0 : 1, param4: NaN, frame: RELATIVE_ALTITUDE_FRAME };
    this.send(
      mavMessage('COMMAND_INT', { command: MAV_COMMAND.reposition, param1: command.speed, x, y, ...mode }),
    );
  }

  private finish(verdict: Verdict, now: number): void {
    if (this.leading) this.conclude(this.leading, verdict, now);
    this.leading = undefined;
  }

  private conclude({ command }: Leading, verdict: Verdict, now: number): void {
    this.reporter.evidence(now, ({ id }) => (id === command.id ? verdict : undefined));
  }

  private isGuided(): boolean {
    return this.heartbeat?.custom_mode === MODE.guided && (this.heartbeat.base_mode & ARMED) !== 0;
  }
}
