import { CONTROL_MODES, type ControlMode } from '#lib/campaign/vehicle-schema';
import { geodesicDistance } from '#lib/geo/local-frame';
import type { Event, Fix, LinkChange, PlannerNote, StageChange, Status } from '#proto/events';
import { type CommandRecord, isOpen, isStage, mayFollow } from './commands.js';

/** Moves shorter than this are not added up, or the jitter of a waiting vehicle's GPS would spend its budget. */
const ODOMETER_STEP = 5;
const DAY = 86_400;

/** What the journal says about one vehicle. Every service derives it in this same way. */
export class VehicleState {
  fix: (Fix & { receivedAt: number }) | undefined;
  lastContact: number | undefined;
  /** Metres since it was first sent a command. */
  travelled = 0;
  readonly status: Status = {};
  readonly links = new Map<string, LinkChange & { since: number }>();
  controlReason = '';
  aborted = false;
  note: PlannerNote | undefined;
  /** Oldest first. */
  readonly commands: CommandRecord[] = [];
  open: CommandRecord[] = [];
  private odometerMark: Fix | undefined;
  private isUnderWay = false;
  private readonly statusTimes = new Map<string, number>();

  constructor(
    readonly name: string,
    public control: ControlMode,
  ) {}

  command(id: string): CommandRecord | undefined {
    return this.commands.findLast((command) => command.id === id);
  }

  apply(event: Event): void {
    const { body, time, actor, seq } = event;
    switch (body?.$case) {
      case 'track':
        for (const fix of body.track.fixes) this.move(fix, event.receivedAt);
        return this.hear(event);
      case 'status':
        this.updateStatus(time, body.status);
        return this.hear(event);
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
        this.open.push(command);
        this.note = undefined;
        return;
      }
      case 'stage':
        return this.advance(event, body.stage);
      case 'control':
        this.control = CONTROL_MODES.find((mode) => mode === body.control.mode) ?? 'manual';
        this.controlReason = body.control.reason;
        this.aborted = body.control.aborted;
        return;
      case 'note':
        this.note = body.note;
        return;
      default:
    }
  }

  private hear({ receivedAt }: Event): void {
    this.lastContact = Math.max(receivedAt, this.lastContact ?? 0);
  }

  /** A late fix never replaces a newer one, unless that one came from a clock that was plainly wrong. */
  private move(fix: Fix, receivedAt: number): void {
    const last = this.fix;
    const correctsClock = last && last.time > last.receivedAt + DAY && Math.abs(fix.time - receivedAt) < DAY;
    if (last && fix.time <= last.time && !correctsClock) return;
    this.fix = { ...fix, receivedAt };
    const step = this.odometerMark && this.isUnderWay ? geodesicDistance(this.odometerMark, fix) : undefined;
    if (step !== undefined && step < ODOMETER_STEP) return;
    this.travelled += step ?? 0;
    this.odometerMark = fix;
  }

  private updateStatus(time: number, status: Status): void {
    for (const [key, value] of Object.entries<unknown>({ ...status })) {
      if (value === undefined || time < (this.statusTimes.get(key) ?? 0)) continue;
      this.statusTimes.set(key, time);
      Object.assign(this.status, { [key]: value });
    }
  }

  private advance(
    { time, actor }: Event,
    { command: id, stage, reason, expiresAt, link }: StageChange,
  ): void {
    const command = this.command(id);
    if (!command || !isStage(stage) || !mayFollow(command.stage, stage)) return;
    command.stage = stage;
    command.expiresAt ??= expiresAt;
    command.history.push({ stage, time, actor, reason, link });
    this.isUnderWay ||= stage === 'sent' || stage === 'executing';
    this.open = this.open.filter((other) => isOpen(other.stage));
  }
}
