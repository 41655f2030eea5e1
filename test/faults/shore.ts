import { fieldFor } from '#lib/campaign/campaign';
import { qualityControlOf } from '#lib/campaign/quality-of';
import { admitEvent } from '#lib/fleet/admit-event';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Fleet } from '#lib/fleet/fleet';
import { intentionsOfOthers } from '#lib/fleet/steering/outset';
import { Ledger } from '#lib/fleet/ledger';
import { Pilot } from '#lib/fleet/steering/pilot';
import { openLinks } from '#lib/links/open-links';
import { VehicleChannel } from '#lib/links/vehicle-channel';
import { localField } from '#lib/planning/local-field';
import { Event } from '#proto/events';
import { JournalModels } from '#services/model/journal-models';
import { Party } from './weather.js';

const RESUBMIT_AFTER = 3;
const FULL = new Error('The spool is full.');

/** The services' own logic, joined by a faulty bus in place of their I/O. */
export class Shore {
  journal = [];
  /** Everything that the bus handed to control, repeats included. */
  ingested = [];
  spool = new Map();
  /** The times when the spool took nothing: { from, until }. */
  fullSpells = [];
  private eventIds = new Set();
  private readingIds = new Set();

  constructor(weather, campaign, sea, mishaps) {
    Object.assign(this, { weather, campaign, sea, mishaps, quality: qualityControlOf(campaign) });
    this.control = new Party(weather, () => this.follower(new Fleet(campaign)), 120);
    this.gateway = new Party(weather, () => this.startGateway(), 60);
    this.planner = new Party(weather, () => this.startPlanner(), 60);
    sea.onSatellite = (vehicle, message) => {
      const line = this.gateway.running?.lines.get(vehicle);
      line?.called.iridium.receive(message);
      line?.channel.flush().catch(() => undefined);
      return line !== undefined && !this.isFull;
    };
  }

  async step() {
    const { weather, gateway, planner, control } = this;
    for (const entry of this.spool.values()) {
      if (entry.due > weather.now) continue;
      entry.due = weather.now + RESUBMIT_AFTER;
      this.submit(entry.event);
    }
    if (control.running) for (const party of [gateway, planner]) party.running?.catchUp();
    for (const { channel } of gateway.running?.lines.values() ?? []) {
      channel.tick();
      await channel.flush().catch(() => undefined);
      await channel.dispatcher.dispatch(weather.now).catch(() => undefined);
    }
    for (const [name, pilot] of planner.running?.pilots ?? []) {
      const proposal = await pilot.decide(intentionsOfOthers(planner.running.fleet, name));
      if (proposal) this.submit(proposal);
    }
  }

  get isFull() {
    return this.weather.now < this.fullSpells.at(-1)?.until;
  }

  /** An operator's request, which fails while control is down. */
  operate(action) {
    if (this.control.running) this.write((ledger) => action(new CommandDesk(ledger), ledger.fleet));
  }

  private write(change) {
    const ledger = new Ledger(this.control.running.catchUp(), this.weather.now);
    change(ledger);
    this.journal.push(...ledger.events.map((event) => Event.decode(Event.encode(event).finish())));
  }

  private submit(event) {
    this.weather.carry(20, () => {
      if (!this.control.running) return;
      this.ingested.push(event);
      this.spool.delete(event.id);
      if (this.eventIds.has(event.id)) return;
      this.eventIds.add(event.id);
      this.write((ledger) =>
        admitEvent(ledger, event, (item) =>
          !this.readingIds.has(item.id) && this.readingIds.add(item.id)
            ? this.quality.judge([item]).flagged[0]
            : undefined,
        ),
      );
    });
  }

  private follower(fleet, ...others) {
    const catchUp = () => {
      for (const event of this.journal.slice(fleet.seq))
        for (const projection of [fleet, ...others]) projection.apply(event);
      return fleet;
    };
    return { fleet, catchUp };
  }

  private startGateway() {
    const { weather, campaign, sea } = this;
    const { fleet, catchUp } = this.follower(new Fleet(campaign));
    const [lines, wires] = [new Map(), new Set()];
    let isAlive = true;
    // As the outbox does, it keeps in memory what the spool will not take.
    const unwritten = [];
    const store = async (events) => {
      unwritten.push(...events);
      if (this.isFull) throw FULL;
      for (const event of unwritten.splice(0)) if (isAlive) this.spool.set(event.id, { event, due: 0 });
    };
    const network = (address, events) => {
      const wire = sea.network(address, events);
      wires.add(wire);
      return { send: wire.send, close: () => (wires.delete(wire), wire.close()) };
    };
    // Like the real one, it opens its links only once it has caught up.
    const open = () => {
      for (const { vehicle, state } of fleet.members.values()) {
        const channel = new VehicleChannel(campaign, { vehicle, state }, { now: () => weather.now, store });
        const attach = channel.attach.bind(channel);
        channel.attach = (link, open) =>
          attach(link, (context) => (this.mishaps.spoil(context), open(context)));
        const called = openLinks(channel, vehicle.links, {
          fleet,
          definitionSeq: 0,
          network,
          carrier: () => sea.carrier,
        });
        for (const { event } of this.spool.values())
          if (event.body.$case === 'stage') channel.dispatcher.recall(event.body.stage, event.time);
        lines.set(vehicle.name, { channel, called });
      }
    };
    return {
      lines,
      catchUp: () => catchUp() && lines.size === 0 && open(),
      crash: () => ((isAlive = false), wires.forEach((wire) => wire.close())),
    };
  }

  private startPlanner() {
    const { campaign } = this;
    const models = new JournalModels(campaign);
    const { fleet, catchUp } = this.follower(new Fleet(campaign), models);
    const pilots = [...fleet.members].map(([name, member]) => {
      const field = fieldFor(campaign, member.vehicle.strategy);
      return [
        name,
        new Pilot(fleet, member, {
          now: () => this.weather.now,
          field: new Proxy({}, { get: (_, method) => localField(models.fused(field.name), field)[method] }),
        }),
      ];
    });
    return { fleet, catchUp, pilots, crash: () => models.release() };
  }
}
