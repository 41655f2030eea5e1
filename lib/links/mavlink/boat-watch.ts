import { type CommandRecord, CONTROL, isHalt } from '#lib/fleet/commanding/commands';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { ARMED, MODE, nameIn, SYSTEM_STATUS } from '#lib/protocols/mavlink/constants';
import type { MavFields } from '#lib/protocols/mavlink/message';
import type { Status } from '#proto/events';
import { TRANSIT } from '../link.js';
import type { BoatWords } from './boat-words.js';

/** In these a boat is free for us to take, unless a failsafe holds it. */
const FREE_MODES = [MODE.HOLD, MODE.LOITER, MODE.GUIDED];
const HOMING = [MODE.RTL, MODE.SMART_RTL];
/** All in seconds. A heartbeat is good for so long, and the reason for a change of mode follows it. */
const CURRENT = 3.5;
const REASON_WAIT = 1;
/** An operator may give an order just ahead of the heartbeat that says the boat is armed. */
const ARMING_GRACE = 2;

/** Someone or something other than us has changed what the boat does. */
interface Takeover {
  at: number;
  /** It was following our orders, or was ready to. */
  isFromUs: boolean;
  isFailsafe: boolean;
  what: string;
}

/** Knows who has the boat: we, a person or a failsafe. */
export class BoatWatch {
  mode: number | undefined;
  isArmed: boolean;
  /** It is in a mode that we put it in, to steer it. */
  isOurs: boolean;
  /** Not yet told, since its reason may be on the way. */
  takeover: Takeover | undefined;
  private isCritical = false;
  private heardAt = -Infinity;
  private takenAt: number;
  /** When the planner last lost its right to steer unasked. */
  private droppedAt = -Infinity;
  private error: string;
  /** The modes that we have asked for, and when. */
  private readonly asked = new Map<number, number>();

  /** It picks up from the journal, so that what happened while the gateway was down is noticed too. */
  constructor(
    private readonly state: VehicleState,
    private readonly words: BoatWords,
  ) {
    const { autopilotMode, command, takenAt = -Infinity, error = '' } = state.status;
    this.mode = Object.entries(MODE).find(([name]) => name === autopilotMode)?.[1] ?? numberIn(autopilotMode);
    this.isArmed = this.isOurs = this.mode !== undefined && Boolean(command);
    [this.takenAt, this.error] = [takenAt, error];
  }

  /** A person or a failsafe is steering. */
  get isHeld(): boolean {
    return this.isCritical || !(this.isOurs || FREE_MODES.includes(this.mode ?? NaN));
  }

  get status(): Status {
    const { isOurs, isArmed, isHeld, mode, error, takenAt } = this;
    const isSteered = mode === MODE.GUIDED || (isOurs && mode === MODE.AUTO);
    return {
      mode:
        mode === MODE.INITIALISING
          ? 'booting'
          : !isArmed || isHeld
            ? 'external'
            : isSteered
              ? 'executing'
              : 'idle',
      autopilotMode: this.modeName,
      submerged: false,
      error,
      ...(takenAt > 0 && { takenAt }),
      ...(!isOurs && { command: '' }),
    };
  }

  get hindrance(): string | undefined {
    if (this.mode === MODE.INITIALISING) return 'The boat is still starting up.';
    if (!this.isArmed) return 'The boat is not armed, and Halocline never arms it.';
    if (this.isCritical) return `The boat is in a failsafe, in ${this.modeName}.`;
    return this.isHeld
      ? `The boat is in ${this.modeName}. Only an operator’s new order takes it from that.`
      : undefined;
  }

  private get modeName(): string {
    return nameIn(MODE, this.mode ?? NaN) ?? `mode ${this.mode ?? ''}`;
  }

  /** Whether its mode is known now. After a gap it is not, until the next heartbeat. */
  isCurrent(now: number): boolean {
    return now - this.heardAt < CURRENT;
  }

  expect(mode: number, now: number): void {
    this.asked.set(mode, now);
  }

  /** Whether a request of ours may be why it is in this mode, or may yet put it in another. */
  hasAsked(test: (mode: number) => boolean): boolean {
    return [...this.asked.keys()].some(test);
  }

  /** The boat has taken up a command, so whatever stopped it before is over. */
  claim(): void {
    this.error = '';
  }

  hear({ custom_mode: mode, base_mode, system_status }: MavFields<'HEARTBEAT'>, now: number): void {
    const { mode: before, isArmed: wasArmed, isCritical: wasCritical, isOurs: wasOurs, asked } = this;
    const [isArmed, isCritical] = [(base_mode & ARMED) !== 0, system_status >= SYSTEM_STATUS.critical];
    const isAsked = asked.has(mode);
    const isUnasked = mode !== before && !isAsked;
    Object.assign(this, { mode, isArmed, isCritical, heardAt: now });
    this.isOurs = isArmed && mode !== MODE.HOLD && (isAsked || (wasOurs && mode === before));
    for (const [old, at] of asked) if (now - at > TRANSIT) asked.delete(old);

    // A failsafe may be set to let a mission go on.
    const isFailsafe = isArmed && isCritical && !this.isOurs && (!wasCritical || isUnasked);
    const isDisarmed = wasOurs && wasArmed && !isArmed;
    const isFromUs = isFailsafe || isDisarmed || (wasOurs && isUnasked);
    if (isUnasked && !isCritical && !this.takeover) this.error = '';
    if (!isFromUs && !(isUnasked && !FREE_MODES.includes(mode))) return;
    const what = isDisarmed
      ? 'The boat was disarmed.'
      : `The boat went to ${this.modeName}, ${isFailsafe ? 'in a failsafe' : 'which Halocline did not ask for'}.`;
    this.yieldTo({ at: now, isFromUs, isFailsafe: isFailsafe || (isArmed && HOMING.includes(mode)), what });
  }

  /** Another console is steering it, in the mode that we left it in. */
  lose(what: string, now: number): void {
    this.yieldTo({ at: now, isFromUs: true, isFailsafe: true, what });
  }

  /** The takeover with the boat's reason, once there has been time for that. Unless a person simply took it, it is an error. */
  takeNews(now: number): { isFromUs: boolean; reason: string } | undefined {
    const { takeover, words } = this;
    if (!takeover || now - takeover.at < REASON_WAIT) return undefined;
    this.takeover = undefined;
    const { isFromUs, isFailsafe, what } = takeover;
    const causes = [words.isBreached ? 'It is beyond its fence.' : undefined, words.recent(now)].filter(
      Boolean,
    );
    const reason = [what, ...causes].join(' ');
    if (isFailsafe || (isFromUs && causes.length > 0 && this.mode !== MODE.MANUAL)) this.error = reason;
    return { isFromUs, reason };
  }

  /** Only a person's word takes a boat back, and only one given since it was taken. */
  veto(command: CommandRecord): string | undefined {
    const order = command.history.find(({ stage }) => stage === 'approved' || stage === 'queued');
    if (!order || (isHalt(command) && this.mode === MODE.HOLD)) return undefined;
    if (!isHalt(command) && !this.isArmed && this.heardAt > order.time + ARMING_GRACE)
      return 'The boat is not armed, and would leave the moment that it was. Arm it, and order again.';
    const { control, controlSince } = this.state;
    const isHandedBack = control === 'auto' && controlSince >= this.droppedAt;
    const isPlanners = order.actor === CONTROL && !isHalt(command);
    const isBarred = this.heardAt > 0 && (this.isHeld || (this.droppedAt > 0 && !isHandedBack));
    if (order.time >= this.takenAt && !(isPlanners && isBarred)) return undefined;
    return `A person or a failsafe has taken the boat since this was ordered, and it is in ${this.modeName}. Order again to take it back.`;
  }

  private yieldTo(takeover: Takeover): void {
    const { isFromUs, isFailsafe } = this.takeover ?? takeover;
    this.takeover = {
      ...takeover,
      isFromUs: isFromUs || takeover.isFromUs,
      isFailsafe: isFailsafe || takeover.isFailsafe,
    };
    [this.takenAt, this.isOurs] = [takeover.at, false];
    if (takeover.isFromUs) this.droppedAt = takeover.at;
    this.asked.clear();
  }
}

function numberIn(name: string | undefined): number | undefined {
  const digits = /^mode (\d+)$/.exec(name ?? '')?.[1];
  return digits === undefined ? undefined : Number(digits);
}
