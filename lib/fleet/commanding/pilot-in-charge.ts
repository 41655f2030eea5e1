import type { Ledger } from '../ledger.js';
import { findMember } from '../find.js';
import { Conflict, Forbidden } from '#lib/core/refusals';
import type { VehicleState } from '../vehicle-state.js';

/** Refuses anyone but the vehicle's pilot, if it has one. */
export function requirePilot({ name, pilot }: VehicleState, actor: string): void {
  if (pilot && pilot.name !== actor)
    throw new Forbidden(`${pilot.name} is the pilot of ${name}. Ask for a handover. You can still abort it.`);
}

/** What one person can do about who is in charge of one vehicle. */
export class PilotInCharge {
  private readonly state: VehicleState;

  constructor(
    private readonly ledger: Ledger,
    vehicle: string,
    private readonly actor: string,
    private readonly isAdmin: boolean,
  ) {
    this.state = findMember(ledger.fleet, vehicle).state;
  }

  take(): void {
    const { pilot } = this.state;
    if (pilot?.name === this.actor) return;
    this.requireSay();
    this.appoint(this.actor, `${this.actor} took ${pilot ? `over from ${pilot.name}` : 'charge'}.`);
  }

  request(): void {
    const { pilot } = this.state;
    if (!pilot) return this.take();
    if (pilot.name === this.actor || pilot.requests.includes(this.actor)) return;
    this.record(pilot.name, [...pilot.requests, this.actor], `${this.actor} asked to take over.`);
  }

  decline(requester: string): void {
    const { pilot, name } = this.state;
    const isOwn = requester === this.actor;
    if (!isOwn) this.requireSay();
    if (!pilot?.requests.includes(requester))
      throw new Conflict(`${requester} has not asked to take over ${name}.`);
    this.record(
      pilot.name,
      pilot.requests.filter((other) => other !== requester),
      isOwn ? `${requester} withdrew the request.` : `${this.actor} declined the request of ${requester}.`,
    );
  }

  handOver(successor: string): void {
    const { pilot, name } = this.state;
    if (!pilot && !this.isAdmin) throw new Conflict(`${name} has no pilot, so ${successor} can take it.`);
    this.requireSay();
    if (pilot?.name !== successor) this.appoint(successor, `${this.actor} handed over to ${successor}.`);
  }

  release(): void {
    const { pilot } = this.state;
    this.requireSay();
    if (pilot) this.record('', [], `${pilot.name} is no longer in charge.`);
  }

  private requireSay(): void {
    if (!this.isAdmin) requirePilot(this.state, this.actor);
  }

  private appoint(name: string, reason: string): void {
    const waiting = this.state.pilot?.requests.filter((other) => other !== name) ?? [];
    this.record(name, waiting, reason);
  }

  private record(name: string, requests: string[], reason: string): void {
    this.ledger.record(this.state.name, this.actor, { $case: 'pilot', pilot: { name, requests, reason } });
  }
}
