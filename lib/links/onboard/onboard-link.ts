import type { Fleet } from '#lib/fleet/fleet';
import { intentionsOfOthers } from '#lib/fleet/steering/outset';
import { type CommandRecord, ONBOARD } from '#lib/fleet/commanding/commands';
import type { EventBody } from '#lib/fleet/events';
import type { Verdict } from '#lib/fleet/reporter';
import { judgePlanState } from '#lib/links/imc/plan-evidence';
import { MAX_DEPTH, name, quantity, text } from '#lib/core/schema/values';
import { InputError, messageOf } from '#lib/core/input-error';
import { Event, type Fix, type Observation, Readings, type StageChange } from '#proto/events';
import { type Settings, SyncRequest, SyncResponse } from '#proto/onboard';
import type { LinkContext } from '../link.js';
import { PolledLink } from '../polled-link.js';

const MAX_EVENT_BYTES = 500_000;
const readingId = text(200);

/** The shore's end of an onboard agent's calls. */
export class OnboardLink extends PolledLink {
  /** The shore's commands that the agent had at its last call. */
  private held = { at: -Infinity, commands: [] as string[] };

  constructor(
    context: LinkContext,
    private readonly fleet: Fleet,
    private readonly settings: Settings,
  ) {
    super(context);
  }

  /** An agent that has a command may pass it on at any time until it expires. */
  override deliverableUntil({ id, expiresAt = Infinity }: CommandRecord, sentAt: number): number {
    return this.held.at > sentAt && !this.held.commands.includes(id) ? sentAt : expiresAt;
  }

  async answer(body: unknown, settle: () => Promise<void>): Promise<Uint8Array> {
    return SyncResponse.encode(await this.answerSync(decodeSync(body), settle)).finish();
  }

  async answerSync(request: SyncRequest, settle: () => Promise<void>): Promise<SyncResponse> {
    const { reporter, state, now } = this.context;
    const { fix, travelled, yielding } = request;
    for (const event of request.events) this.takeIn(request.log, event);
    if (fix && isPlaced(fix)) reporter.fix(fix);
    if (travelled >= 0 && travelled < 1e9) reporter.status(now(), { travelled: Math.round(travelled) });
    this.held = { at: now(), commands: request.commands.map(({ command }) => command) };
    const { plan } = request;
    const judge =
      plan &&
      judgePlanState(
        { state: plan.state, plan_id: plan.plan, man_id: plan.maneuver, last_outcome: plan.outcome },
        (fix?.depth ?? 0) < 0.5,
      );
    reporter.evidence(now(), (command) => {
      const relayed = request.commands.find((entry) => entry.command === command.id);
      return relayed ? verdictOf(relayed) : judge?.(command);
    });
    if (yielding && state.control === 'auto' && yielding.time >= state.controlSince) {
      const control = {
        mode: 'manual',
        reason: `The onboard agent stopped steering. ${yielding.reason}`,
        aborted: false,
      };
      reporter.event(
        `yielding/${yielding.time}/${state.controlSince}`,
        now(),
        { $case: 'control', control },
        ONBOARD,
      );
    }

    const commands = (await this.collect(settle)).map((command) => ({
      command,
      expiresAt: command.expiresAt,
    }));
    const steer = state.control === 'auto' && !state.aborted && state.open.length === 0;
    const directive = {
      steer,
      since: state.controlSince,
      aborted: state.aborted,
      intentions: intentionsOfOthers(this.fleet, state.name),
      ships: [...this.fleet.ships.values()],
    };
    const { settings } = this;
    return { directive, commands, settings: settings.seq === request.definitionSeq ? undefined : settings };
  }

  /** A bad event is kept as undecoded rather than refused, or the agent would offer it for ever. */
  private takeIn(log: string, event: Event): void {
    const { reporter } = this.context;
    const bytes = Event.encode(event).finish();
    const isSound =
      bytes.length <= MAX_EVENT_BYTES &&
      isTime(event.time) &&
      readingId.safeParse(`${log}/${event.id}`).success;
    const body = isSound && event.body && this.admissible(event.body);
    if (body) reporter.event(`onboard/${log}/${event.id}`, event.time, body, ONBOARD);
    else reporter.undecoded(bytes, "Not an event that this vehicle's agent may send");
  }

  /** A vehicle's token writes that vehicle's data, and nothing else. */
  private admissible(body: EventBody): EventBody | undefined {
    switch (body.$case) {
      case 'track':
        return body.track.fixes.every(isPlaced) ? body : undefined;
      case 'readings': {
        const { items } = body.readings;
        return items.every((item) => this.isOwn(item))
          ? { ...body, readings: Readings.create({ items, source: ONBOARD }) }
          : undefined;
      }
      case 'command':
        return body.command.waypoints.every((at) => isPlaced({ ...at, time: 0 })) &&
          Number.isFinite(body.command.speed)
          ? body
          : undefined;
      case 'stage':
        return isTime(body.stage.expiresAt ?? 0) ? body : undefined;
      case 'status':
        return Number.isFinite((body.status.battery ?? 0) + (body.status.travelled ?? 0)) ? body : undefined;
      case 'note':
        return body;
      default:
        return undefined;
    }
  }

  private isOwn(item: Observation): boolean {
    const vehicle = this.context.state.name;
    const hasValues = Object.entries(item.values).every(
      ([key, value]) => name.safeParse(key).success && quantity.safeParse(value).success,
    );
    return (
      item.platform === vehicle &&
      item.id.startsWith(`${vehicle}/`) &&
      readingId.safeParse(item.id).success &&
      isPlaced(item) &&
      hasValues
    );
  }
}

function decodeSync(body: unknown): SyncRequest {
  try {
    if (!(body instanceof Uint8Array)) throw new Error('its type is not application/x-protobuf');
    return SyncRequest.decode(body);
  } catch (error) {
    throw new InputError(`The body is not a SyncRequest: ${messageOf(error)}.`);
  }
}

function isTime(time: number): boolean {
  return time >= 0 && time < 1e11;
}

function isPlaced({ time, lat, lon, depth, heading = 0, speed = 0 }: Fix): boolean {
  return (
    isTime(time) &&
    Math.abs(lat) <= 90 &&
    Math.abs(lon) <= 360 &&
    Math.abs(depth) <= MAX_DEPTH &&
    Number.isFinite(heading + speed)
  );
}

/** The agent's having a command is not the vehicle's. */
function verdictOf({ stage, reason }: StageChange): Verdict | undefined {
  if (stage === 'acknowledged' || stage === 'executing' || stage === 'done') return { stage, reason };
  return ['rejected', 'failed', 'expired'].includes(stage)
    ? { stage: 'failed', reason: `On board it was ${stage}. ${reason}` }
    : undefined;
}
