import type { Fleet } from '#lib/fleet/fleet';
import { isCalledHome } from '#lib/fleet/progress/goal';
import { intentionsOfOthers } from '#lib/fleet/steering/outset';
import { type CommandRecord, ONBOARD } from '#lib/fleet/commanding/commands';
import type { EventBody } from '#lib/fleet/events';
import type { Verdict } from '#lib/fleet/reporter';
import { judgePlanState } from '#lib/links/imc/plan-evidence';
import { MAX_DEPTH, name, quantity, text } from '#lib/core/schema/values';
import { InputError, messageOf } from '#lib/core/input-error';
import { clamp } from '#lib/core/numerics/scalar';
import { TOLERANCE } from '#lib/fleet/clock/vehicle-clock';
import { Event, type Fix, type Observation, Readings, type StageChange } from '#proto/events';
import { type Settings, SyncRequest, SyncResponse } from '#proto/onboard';
import type { LinkContext, Settle } from '../link.js';
import type { Surroundings } from '../link-kind.js';
import { PolledLink } from '../polled-link.js';

const MAX_EVENT_BYTES = 500_000;
const readingId = text(200);

type Defined = Pick<Surroundings, 'fleet' | 'definitionSeq'>;

/** The shore's end of an onboard agent's calls. */
export class OnboardLink extends PolledLink {
  /** The shore's commands that the agent had at its last call. */
  private held = { at: -Infinity, commands: [] as string[] };

  private readonly fleet: Fleet;
  private settings: Settings;

  constructor(context: LinkContext, defined: Defined) {
    super(context);
    [this.fleet, this.settings] = [defined.fleet, settingsOf(defined)];
  }

  retune(defined: Defined): void {
    this.settings = settingsOf(defined);
  }

  /** An agent that has a command may pass it on at any time until it expires. */
  override deliverableUntil({ id, expiresAt = Infinity }: CommandRecord, sentAt: number): number {
    return this.held.at > sentAt && !this.held.commands.includes(id) ? sentAt : expiresAt;
  }

  async answer(body: unknown, settle: Settle): Promise<Uint8Array> {
    return SyncResponse.encode(await this.answerSync(decodeSync(body), settle)).finish();
  }

  async answerSync(request: SyncRequest, settle: Settle): Promise<SyncResponse> {
    const { reporter, state, now } = this.context;
    const { fix, travelled, yielding } = request;
    const ahead = leadOver(now(), request.time);
    // The fix goes first, since it shows the vehicle's clock. It is the present only while the agent hears the vehicle.
    if (fix && isPlaced(fix)) {
      const stamp = fix.stamp ?? fix.time;
      reporter.fix(fix, request.plan ? undefined : reporter.delayed([stamp], now())(stamp));
    }
    for (const event of request.events) this.takeIn(request.log, event, ahead);
    const { recoveries } = state.sorties;
    // Until it has heard of a recovery, it is still counting the sortie before.
    if (travelled >= 0 && travelled < 1e9 && request.recoveries === recoveries)
      reporter.status({ travelled: Math.round(travelled) });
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
    if (yielding && state.control === 'auto' && yielding.time - ahead >= state.controlSince) {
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
      expiresAt: command.expiresAt && command.expiresAt + ahead,
    }));
    const steer = state.control === 'auto' && !state.aborted && state.open.length === 0;
    const directive = {
      steer,
      since: state.controlSince && state.controlSince + ahead,
      aborted: state.aborted,
      recoveries,
      calledHome: isCalledHome(this.fleet) || undefined,
      intentions: intentionsOfOthers(this.fleet, state.name),
      ships: Array.from(this.fleet.ships.values(), (ship) => ({ ...ship, time: ship.time + ahead })),
    };
    const { settings } = this;
    return { directive, commands, settings: settings.seq === request.definitionSeq ? undefined : settings };
  }

  /** A bad event is kept as undecoded rather than refused, or the agent would offer it for ever. */
  private takeIn(log: string, event: Event, ahead: number): void {
    const { reporter, now } = this.context;
    const bytes = Event.encode(event).finish();
    const isSound =
      bytes.length <= MAX_EVENT_BYTES &&
      isTime(event.time) &&
      readingId.safeParse(`${log}/${event.id}`).success;
    const body = isSound && event.body && this.admissible(event.body);
    if (body)
      reporter.event(
        `onboard/${log}/${event.id}`,
        clamp(event.time - ahead, 0, now()),
        onOurClock(body, ahead),
        ONBOARD,
      );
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

function settingsOf({ fleet, definitionSeq }: Defined): Settings {
  const { document, files } = fleet.campaign;
  return { seq: definitionSeq, document: JSON.stringify(document), files: Object.fromEntries(files) };
}

/** Seconds by which the agent's own clock is ahead of ours, if that is more than a call can take. */
function leadOver(now: number, agentTime = now): number {
  return isTime(agentTime) && Math.abs(agentTime - now) > TOLERANCE ? agentTime - now : 0;
}

function onOurClock(body: EventBody, ahead: number): EventBody {
  if (body.$case === 'stage' && body.stage.expiresAt)
    return { ...body, stage: { ...body.stage, expiresAt: Math.max(0, body.stage.expiresAt - ahead) } };
  if (body.$case !== 'command' || !body.command.decision) return body;
  const { decision } = body.command;
  return { ...body, command: { ...body.command, decision: { ...decision, time: decision.time - ahead } } };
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
