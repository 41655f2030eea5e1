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
import { Definition, Event } from '#proto/events';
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
  /** How often a link has been opened by a gateway that had it open already. */
  reopenings = 0;
  /** The settings, by the position of their definitions. */
  private definitions = new Map();
  private eventIds = new Set();
  private readingIds = new Set();

  constructor(weather, campaign, sea, mishaps) {
    Object.assign(this, { weather, campaign, sea, mishaps, quality: qualityControlOf(campaign) });
    this.control = new Party(weather, () => this.follower(new Fleet(this.campaign)), 120);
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

  /** Changes the settings, as control does. It must be running. */
  redefine(campaign) {
    this.write((ledger) => {
      new CommandDesk(ledger).cancelUnsafe(campaign);
      const definition = Definition.create({ document: JSON.stringify(campaign.document) });
      ledger.record('', 'operator', { $case: 'definition', definition });
      ledger.fleet.redefine(campaign);
      this.definitions.set(ledger.fleet.seq, (this.campaign = campaign));
    });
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
      for (const event of this.journal.slice(fleet.seq)) {
        if (this.definitions.has(event.seq)) fleet.redefine(this.definitions.get(event.seq));
        for (const projection of [fleet, ...others]) projection.apply(event);
      }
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
    const surroundings = { fleet, definitionSeq: 0, network, carrier: () => sea.carrier };
    // Like the real one, it opens its links only once it has caught up.
    const open = () => {
      for (const member of fleet.members.values()) {
        const { vehicle } = member;
        const channel = new VehicleChannel(fleet.campaign, member, { now: () => weather.now, store });
        const attach = channel.attach.bind(channel);
        channel.attach = (link, open) => {
          if (lines.has(vehicle.name)) this.reopenings++;
          return attach(link, (context) => (this.mishaps.spoil(context), open(context)));
        };
        const called = openLinks(channel, vehicle.links, surroundings);
        for (const { event } of this.spool.values())
          if (event.body.$case === 'stage') channel.dispatcher.recall(event.body.stage, event.time);
        lines.set(vehicle.name, { channel, called });
      }
    };
    const retune = () => {
      for (const [name, line] of lines)
        line.called = openLinks(line.channel, fleet.members.get(name).vehicle.links, surroundings);
    };
    return {
      lines,
      catchUp() {
        const before = fleet.campaign;
        catchUp();
        if (lines.size === 0) open();
        else if (fleet.campaign !== before) retune();
      },
      crash: () => ((isAlive = false), wires.forEach((wire) => wire.close())),
    };
  }

  private startPlanner() {
    const { campaign } = this;
    const models = new JournalModels(campaign);
    const { fleet, catchUp } = this.follower(new Fleet(campaign), models);
    const pilots = new Map();
    const appoint = () => {
      for (const [name, member] of fleet.members) {
        const field = fieldFor(fleet.campaign, member.vehicle.strategy);
        const local = new Proxy(
          {},
          { get: (_, method) => localField(models.fused(field.name), field)[method] },
        );
        pilots.set(name, new Pilot(fleet, member, { now: () => this.weather.now, field: local }));
      }
    };
    appoint();
    return {
      fleet,
      pilots,
      catchUp() {
        const before = fleet.campaign;
        if (catchUp().campaign !== before) appoint();
      },
      crash: () => models.release(),
    };
  }
}
