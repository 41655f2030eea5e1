import type { Campaign } from '#lib/campaign/campaign';
import { findLink } from '#lib/campaign/link-spec';
import { trueFixes } from '#lib/fleet/events';
import type { FleetMember } from '#lib/fleet/fleet';
import { ANY_SYSTEM } from '#lib/protocols/imc/constants';
import { type Message, message } from '#lib/protocols/imc/message';
import { encodePayload } from '#lib/protocols/iridium/sbd-payload';
import { type Dive, onboardDive, SURFACE_TIME } from '#lib/planning/onboard-dive';
import { AWASH } from '#lib/planning/vehicle';
import { DAY } from '#lib/core/units';
import type { Event } from '#proto/events';
import type { AgentMemory } from '#proto/onboard';
import { iridium } from '../iridium/kind.js';
import type { IridiumSettings } from '../iridium/settings.js';
import { DigestBuffer } from './digest-buffer.js';

/** All in seconds, by the vehicle's clock unless it says otherwise. */
// At the surface, the cheap link has this long to come up before a digest goes by satellite.
const DIGEST_AFTER = 30;
const DIGEST_INTERVAL = 300;
const DIGEST_LIFETIME = 1800;
/** By our clock. */
const IN_CONTACT = 5;

/** When an agent's vehicle comes up, how long it stays, and what it sends by satellite meanwhile. */
export class Surfacing {
  private buffer: DigestBuffer;
  private fields: string[];
  /** Unset while it is under water. */
  private surfacedAt: number | undefined;
  private leftSurfaceAt: number | undefined;
  private digestedAt = -Infinity;
  private contactAt = -Infinity;
  private spent = { day: 0, bytes: 0 };

  constructor(
    { fields }: Campaign,
    private readonly member: FleetMember,
    private readonly memory: AgentMemory,
  ) {
    this.fields = fields.map(({ name }) => name);
    this.buffer = new DigestBuffer(this.fields);
  }

  /** A digest is of the campaign's fields. What it had gathered of others still goes ashore in full. */
  redefine({ fields }: Campaign): void {
    const names = fields.map(({ name }) => name);
    if (names.join() !== this.fields.join()) [this.fields, this.buffer] = [names, new DigestBuffer(names)];
  }

  private get satellite(): IridiumSettings | undefined {
    return findLink(this.member.vehicle.links, iridium)?.settings;
  }

  apply({ body, receivedAt }: Event): void {
    const time = this.member.state.fix?.time;
    if (body?.$case === 'readings' && this.satellite) {
      for (const item of body.readings.items)
        if (item.time > this.memory.reportedUntil) this.buffer.add(item);
    }
    // A short plan may touch the surface in passing. Only a stay there counts.
    if (body?.$case === 'command' && body.command.decision && this.hasStayed(SURFACE_TIME))
      this.leftSurfaceAt = time;
    for (const fix of trueFixes({ body })) {
      const at = this.member.state.timeOf(fix, receivedAt);
      this.surfacedAt = fix.depth > AWASH ? undefined : (this.surfacedAt ?? at);
      this.leftSurfaceAt ??= at;
    }
  }

  nextDive(): Dive {
    const { vehicle, state } = this.member;
    const elapsed = this.hasStayed(SURFACE_TIME)
      ? 0
      : (state.fix?.time ?? 0) - (this.leftSurfaceAt ?? Infinity);
    return onboardDive(vehicle, elapsed);
  }

  isWaiting(): boolean {
    const last = this.member.state.commands.at(-1);
    return (
      last?.decision !== undefined && last.stage === 'done' && !last.stayDown && !this.hasStayed(SURFACE_TIME)
    );
  }

  noteContact(now: number, uploaded: readonly Event[]): void {
    this.contactAt = now;
    for (const { body } of uploaded)
      if (body?.$case === 'readings') this.reported(Math.max(...body.readings.items.map(({ time }) => time)));
  }

  /** Returns whether any went. The vehicle's own modem driver sends them when it can. */
  sendDigests(now: number, post: (message: Message) => boolean): boolean {
    const { satellite } = this;
    const time = this.member.state.fix?.time ?? 0;
    if (
      !satellite ||
      now - this.contactAt < IN_CONTACT ||
      !this.hasStayed(DIGEST_AFTER) ||
      time - this.digestedAt < DIGEST_INTERVAL
    )
      return false;
    const envelope = { source: satellite.imcId, destination: ANY_SYSTEM };
    const payloads = this.buffer
      .digests(this.member.state.clock.offset)
      .map((body) => encodePayload({ ...envelope, kind: 'digest', body }));
    const day = Math.floor(time / DAY);
    const bytes = payloads.reduce(
      (sum, { length }) => sum + length,
      this.spent.day === day ? this.spent.bytes : 0,
    );
    this.digestedAt = time;
    if (payloads.length === 0 || bytes > satellite.dailyBytes) return false;
    if (
      !payloads.every((data, k) =>
        post(
          message('IridiumMsgTx', { req_id: (Math.floor(time) + k) & 0xffff, ttl: DIGEST_LIFETIME, data }),
        ),
      )
    )
      return false;
    this.spent = { day, bytes };
    this.reported(time);
    return true;
  }

  private hasStayed(seconds: number): boolean {
    return (this.member.state.fix?.time ?? 0) - (this.surfacedAt ?? Infinity) >= seconds;
  }

  private reported(time: number): void {
    this.memory.reportedUntil = Math.max(this.memory.reportedUntil, time);
    this.buffer.dropUntil(this.memory.reportedUntil);
  }
}
