import type { Campaign } from '#lib/campaign/campaign';
import { entryOf } from '#lib/core/maps';
import { Trail } from '#lib/data/tracks/trail';
import { isOpen } from '#lib/fleet/commanding/commands';
import { type EventBody, inBatches } from '#lib/fleet/events';
import { findMember } from '#lib/fleet/find';
import { Fleet } from '#lib/fleet/fleet';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import { type Event, type Observation, Readings } from '#proto/events';
import { Sieve, SIFTED } from './sieve.js';

/** Of each set of quantities. Over ten hours that is one every few metres, which is closer than any model's cells. */
const KEPT_READINGS = 10_000;
/** More than the agent reports to the shore, or compares with what the vehicle is running. */
const KEPT_COMMANDS = 30;

/**
 * A bounded number of events that stand in for the start of an agent's log, however long. Replayed, they give the same
 * place, odometer, clock, control and latest commands, and a model from readings thinned evenly in time. They are
 * readings and not a model's state, since the shore may send other settings.
 */
export class LogSummary {
  private readonly fleet: Fleet;
  private readonly state: VehicleState;
  private readonly sieve: Sieve;
  private readonly readings = new Map<string, Trail<Observation>>();
  /** Each command's events, and the latest event to say each other thing. */
  private readonly commands = new Map<string, Event[]>();
  private readonly latest = new Map<string, Event>();
  private last: Event | undefined;

  constructor(campaign: Campaign, vehicle: string) {
    this.fleet = new Fleet(campaign, true);
    this.state = findMember(this.fleet, vehicle).state;
    this.sieve = new Sieve(campaign);
  }

  /** Give it any earlier summary first, and then the events that followed. */
  apply(event: Event): void {
    const { body } = event;
    this.fleet.apply(event);
    this.last = event;
    if (body?.$case === 'command' || body?.$case === 'stage')
      entryOf(this.commands, body.$case === 'stage' ? body.stage.command : body.command.id, () => []).push(
        event,
      );
    if (body?.$case === 'control' || body?.$case === 'note' || body?.$case === 'sortie')
      this.latest.set(body.$case, event);
    if (body?.$case === 'refit' && body.refit.stage === 'accepted')
      this.latest.set(`refit/${body.refit.field}`, event);
    if (body?.$case === 'status')
      for (const [key, value] of Object.entries<unknown>({ ...body.status }))
        if (value !== undefined) this.latest.set(`status/${key}`, event);
    if (body?.$case !== 'readings') return;
    for (const item of this.sieve.pass(body.readings)) {
      const quantities = Object.keys(item.values).sort().join();
      entryOf(this.readings, quantities, () => new Trail<Observation>(KEPT_READINGS)).add([
        { ...item, id: '', stamp: undefined },
      ]);
    }
  }

  events(): Event[] {
    const { state, last } = this;
    if (!last) return [];
    const { commands, fix } = state;
    const remembered = new Set(
      commands.map(({ decision }) => decision && state.lastDoneBy(decision.strategy)),
    );
    const kept = commands.filter(
      (command, k) =>
        k >= commands.length - KEPT_COMMANDS || isOpen(command.stage) || remembered.has(command),
    );
    const story = new Set([
      ...kept.flatMap(({ id }) => this.commands.get(id) ?? []),
      ...this.latest.values(),
    ]);
    const bodies: EventBody[] = [
      ...[...this.readings.values()]
        .flatMap(({ points }) => inBatches(points))
        .map((items) => ({
          $case: 'readings' as const,
          readings: Readings.create({ items, source: SIFTED }),
        })),
      { $case: 'clock', clock: state.clock.save() },
      { $case: 'track', track: { fixes: fix ? [fix] : [] } },
      { $case: 'odometry', odometry: state.odometer.save() },
    ];
    const dated = { ...last, time: last.receivedAt };
    return [...[...story].sort((a, b) => a.seq - b.seq), ...bodies.map((body) => ({ ...dated, body }))];
  }
}
