import { CONTROL_MODES, type ControlMode } from '#lib/api/vocabulary';
import { DAY } from '#lib/core/units';
import type { Vehicle } from '#lib/planning/vehicle';
import {
  type Event,
  type Fix,
  type HoldChange,
  type Holder,
  type LaunchCheck,
  type LinkChange,
  type LinkMessage,
  LogFetch,
  type PlannerNote,
  type StageChange,
  type Status,
} from '#proto/events';
import {
  type CommandRecord,
  isBefore,
  isFromAgent,
  isHalt,
  isOpen,
  isPastExpiry,
  isStage,
  mayFollow,
} from './commanding/commands.js';
import { isNewer } from './clock/timekeeper.js';
import { UNSET, VehicleClock } from './clock/vehicle-clock.js';
import { extendWake, type Wake } from './positions/wake.js';
import { Digests } from './digests.js';
import { Odometer } from './sorties/odometer.js';
import { Sorties } from './sorties/sorties.js';

/** Enough to hold the fragments that are still waiting for the rest. */
const KEPT_MESSAGES = 100;
/** So many of the latest commands keep their whole decision. */
const WHOLE_DECISIONS = 4;

/** What the fold needs of a vehicle's settings. */
export interface Traits extends Pick<Vehicle, 'current' | 'speed'> {
  control: ControlMode;
  isRehearsed: boolean;
}

/** What the journal says about one vehicle. Every service derives it in this same way. */
export class VehicleState {
  /** `storedTime` is the one in its track, which in an older journal is not corrected. */
  fix: (Fix & { receivedAt: number; storedTime: number }) | undefined;
  readonly wake: Wake = [];
  lastContact: number | undefined;
  readonly clock = new VehicleClock();
  readonly digests = new Digests();
  /** The latest, oldest first. */
  readonly messages: (LinkMessage & { time: number })[] = [];
  undecoded = 0;
  /** Since when its fixes have been false, if the latest was. */
  lostSince: number | undefined;
  /** The hash of the token that it reports with. */
  token = '';
  readonly status: Status = {};
  readonly links = new Map<string, LinkChange & { since: number }>();
  control: ControlMode = 'manual';
  controlReason = '';
  controlSince = 0;
  /** When control last ceased to be auto. */
  autoUntil = -Infinity;
  aborted = false;
  /** This campaign may connect to it. If not, `holder` does, or nobody. */
  isHeld = true;
  holder: Holder | undefined;
  /** The latest before a launch. */
  check: (LaunchCheck & { time: number; actor: string }) | undefined;
  /** The person in charge of it. */
  pilot: { name: string; since: number; requests: string[] } | undefined;
  note: PlannerNote | undefined;
  logFetch: LogFetch | undefined;
  /** Oldest first. */
  readonly commands: CommandRecord[] = [];
  /** The shore's commands that have not ended. */
  open: CommandRecord[] = [];
  /** Stages of an agent's commands that came before the commands did. */
  private readonly early: Event[] = [];
  readonly odometer = new Odometer();
  readonly sorties = new Sorties(this.odometer);
  private isRehearsed = false;
  private readonly bytesByDay = new Map<number, number>();
  private clockSince = 0;
  private readonly statusTimes = new Map<string, number>();

  constructor(
    readonly name: string,
    control: ControlMode,
  ) {
    this.configure({ control, current: { east: 0, north: 0 }, speed: 1, isRehearsed: false });
  }

  /** The campaign file's control holds only until the journal first says otherwise. */
  configure({ control, current, speed, isRehearsed }: Traits): void {
    Object.assign(this.odometer, { current, speed });
    this.isRehearsed = isRehearsed;
    if (this.controlSince > 0) return;
    this.control = control;
    this.autoUntil = control === 'auto' ? Infinity : -Infinity;
  }

  get secondsUnderWay(): number {
    return this.odometer.seconds;
  }

  /** Metres through the water in this sortie. */
  get travelled(): number {
    return this.odometer.metres;
  }

  /** Satellite bytes, both ways, in the UTC day of `time`. */
  meteredBytes(time: number): number {
    return this.bytesByDay.get(Math.floor(time / DAY)) ?? 0;
  }

  command(id: string): CommandRecord | undefined {
    return this.commands.findLast((command) => command.id === id);
  }

  /** When its mode was last reported to have changed, by our clock. */
  get modeSince(): number {
    return this.statusTimes.get('mode') ?? 0;
  }

  /** It holds what the strategy remembers. */
  lastDoneBy(strategy: string): CommandRecord | undefined {
    return this.commands.findLast(
      ({ stage, decision }) => stage === 'done' && decision?.strategy === strategy,
    );
  }

  /** The campaign's time, in which a fast or simulated vehicle may be far from our `now`. */
  presentAt(now: number): number {
    return this.isRehearsed ? (this.fix?.time ?? now) : Math.max(now, this.fix?.time ?? 0);
  }

  /** Whether it has been given a command to move that has not ended. */
  isCommanded(now: number): boolean {
    const moves = (command: CommandRecord): boolean =>
      !isHalt(command) &&
      isOpen(command.stage) &&
      !isBefore(command.stage, 'sent') &&
      !isPastExpiry(command, now);
    const latest = this.commands.at(-1);
    return this.open.some(moves) || (latest !== undefined && moves(latest));
  }

  /** A fix's time in the campaign. Older journals hold only the vehicle's stamp, which is corrected here. */
  timeOf({ time, heldAt }: Fix, receivedAt: number): number {
    if (heldAt !== undefined || this.isRehearsed) return time;
    return this.clock.timeOf(time, receivedAt) ?? Math.min(time, receivedAt);
  }

  apply(event: Event): void {
    const { body, time, actor, seq } = event;
    switch (body?.$case) {
      case 'track':
        this.follow(body.track.fixes, event.receivedAt);
        return this.hear(event);
      case 'status':
        this.hear(event);
        return this.updateStatus(event, body.status);
      case 'sortie':
        this.note = undefined;
        return this.sorties.apply(event, body.sortie);
      case 'check':
        this.check = { ...body.check, time, actor };
        return;
      case 'hold':
        return this.changeHold(body.hold, time);
      case 'clock':
        if (time >= this.clockSince) this.clock.restore(body.clock);
        this.clockSince = Math.max(time, this.clockSince);
        return;
      case 'odometry':
        return this.odometer.restore(body.odometry);
      case 'readings':
        this.digests.apply(body.readings, time);
        return this.hear(event);
      case 'message':
        return this.keep(event, body.message);
      case 'token':
        this.token = body.token.sha256;
        return;
      case 'link':
        if (time >= (this.links.get(body.link.link)?.since ?? 0))
          this.links.set(body.link.link, { ...body.link, since: time });
        return;
      case 'command': {
        const history = [
          { stage: 'proposed' as const, time, actor, reason: body.command.reason, link: undefined },
        ];
        const command: CommandRecord = {
          ...body.command,
          vehicle: this.name,
          seq,
          stage: 'proposed',
          history,
          expiresAt: undefined,
        };
        this.commands.push(command);
        this.abridge(this.commands.at(-1 - WHOLE_DECISIONS));
        if (!isFromAgent(command)) this.open.push(command);
        this.note = undefined;
        for (const early of this.early.splice(0)) this.apply(early);
        return;
      }
      case 'stage':
        return this.advance(event, body.stage);
      case 'control':
        this.control = CONTROL_MODES.find((mode) => mode === body.control.mode) ?? 'manual';
        this.controlReason = body.control.reason;
        this.controlSince = time;
        this.autoUntil = this.control === 'auto' ? Infinity : Math.min(this.autoUntil, time);
        this.aborted = body.control.aborted;
        if (this.control === 'manual') this.note = undefined;
        return;
      case 'pilot': {
        const { name, requests } = body.pilot;
        const since = name === this.pilot?.name ? this.pilot.since : time;
        this.pilot = name ? { name, since, requests } : undefined;
        return;
      }
      case 'logFetch': {
        const { offsets, days, state } = body.logFetch;
        const known = this.logFetch ?? LogFetch.create();
        this.logFetch = {
          ...(state ? body.logFetch : known),
          offsets: Object.assign(known.offsets, offsets),
          days: { ...known.days, ...days },
        };
        return;
      }
      case 'note':
        this.note = body.note;
        return;
      default:
    }
  }

  /** Candidates and tours are most of a command's size, and would make every service grow with the mission. */
  private abridge(command: CommandRecord | undefined): void {
    if (command && !this.open.includes(command)) command.course = undefined;
    const decision = command?.decision;
    if (!decision || this.open.includes(command) || command === this.lastDoneBy(decision.strategy)) return;
    Object.assign(command, {
      decision: { ...decision, candidates: [], tour: [], tours: [], clock: [] },
      isAbridged: true,
    });
  }

  private changeHold({ held, holder, reason }: HoldChange, since: number): void {
    [this.isHeld, this.holder] = [held, holder];
    if (held) return;
    for (const link of this.links.keys())
      this.links.set(link, { link, up: false, reason, excuse: 'closed', since });
  }

  private hear({ receivedAt }: Event): void {
    this.sorties.notePause(receivedAt - (this.lastContact ?? receivedAt), receivedAt);
    this.lastContact = Math.max(receivedAt, this.lastContact ?? 0);
  }

  private keep(event: Event, message: LinkMessage): void {
    const { time } = event;
    if (this.messages.push({ ...message, time }) > KEPT_MESSAGES) this.messages.shift();
    if (message.undecoded) this.undecoded++;
    if (!message.metered) return;
    this.bytesByDay.set(Math.floor(time / DAY), this.meteredBytes(time) + message.payload.length);
    if (!message.outbound) this.hear(event);
  }

  private follow(fixes: readonly Fix[], receivedAt: number): void {
    if (fixes.at(0)?.heldAt === undefined) return this.followUndated(fixes, receivedAt);
    for (const fix of fixes) {
      if (isNewer(fix, this.fix)) this.move(fix, receivedAt);
      else if (fix.isFalse && fix.time >= (this.fix?.time ?? 0)) this.lostSince ??= receivedAt;
    }
  }

  /** Older journals do not say when a fix held, or by which link it came, so any may have been delayed. */
  private followUndated(fixes: readonly Fix[], receivedAt: number): void {
    const { clock } = this;
    const { jumps } = clock;
    if (!this.isRehearsed)
      clock.hearDelayed(
        fixes.map(({ time }) => time),
        receivedAt,
      );
    for (const fix of fixes) {
      const time = this.timeOf(fix, receivedAt);
      if (this.fix && time <= this.fix.time && (jumps === clock.jumps || fix !== fixes.at(-1))) continue;
      this.move({ ...fix, time, heldAt: Math.min(time, receivedAt) }, receivedAt, fix.time);
    }
  }

  private move(fix: Fix, receivedAt: number, storedTime = fix.time): void {
    extendWake(this.wake, fix, receivedAt);
    const { time, lat, lon, depth, heading, speed, stamp, heldAt } = fix;
    const gap = time - (this.fix?.time ?? time);
    this.fix = { time, lat, lon, depth, heading, speed, stamp, heldAt, receivedAt, storedTime };
    this.lostSince = undefined;
    const isDriving = this.status.mode === 'executing' || this.status.mode === 'external';
    this.odometer.move(fix, { isCommanded: this.isCommanded(receivedAt), isDriving });
    this.sorties.notePause(Math.max(gap, this.odometer.waited), receivedAt);
  }

  private updateStatus({ time: dated, receivedAt }: Event, status: Status): void {
    // Older journals date it by the vehicle's clock.
    const time = dated < UNSET || dated > receivedAt + 1 ? receivedAt : dated;
    const { battery } = this.status;
    for (const [key, value] of Object.entries<unknown>({ ...status })) {
      if (value === undefined || time < (this.statusTimes.get(key) ?? 0)) continue;
      this.statusTimes.set(key, time);
      Object.assign(this.status, { [key]: value });
    }
    this.sorties.noteBattery(battery, this.status.battery, receivedAt);
    if (receivedAt > this.sorties.recoveredAt) this.odometer.atLeast(status.travelled ?? 0);
  }

  private advance(event: Event, { command: id, stage, reason, expiresAt, link, course }: StageChange): void {
    const { time, actor } = event;
    const command = this.command(id);
    if (!command) return void this.early.push(event);
    if (!isStage(stage)) return;
    if (stage === 'queued' && expiresAt === undefined && !isBefore(command.stage, stage))
      return void (command.waiting = reason);
    command.course = course ?? command.course;
    if (!mayFollow(command, stage)) {
      // It is overtaken, but still part of the story.
      const place = command.history.findIndex((entry) => isBefore(stage, entry.stage));
      if (isOpen(stage) && place > 0) command.history.splice(place, 0, { stage, time, actor, reason, link });
      return;
    }
    command.stage = stage;
    command.expiresAt ??= expiresAt;
    command.history.push({ stage, time, actor, reason, link });
    if ((stage === 'sent' || stage === 'executing') && !isHalt(command)) this.sorties.setOff(event, this.fix);
    this.odometer.follow(command, time);
    this.open = this.open.filter((other) => other !== command);
    if (isOpen(stage) && !isFromAgent(command))
      this.open = [...this.open, command].sort((a, b) => a.seq - b.seq);
  }
}
