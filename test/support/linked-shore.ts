import { admitEvent } from '#lib/fleet/admit-event';
import { fleetConditions } from '#lib/fleet/alarms/fleet-conditions';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Fleet } from '#lib/fleet/fleet';
import { Ledger } from '#lib/fleet/ledger';
import { openLinks } from '#lib/links/open-links';
import { VehicleChannel } from '#lib/links/vehicle-channel';
import { Command, Event } from '#proto/events';

/** One vehicle's links and journal, with a clock and a network that the test works by hand. */
export class LinkedShore {
  journal = [];
  /** What was written to the vehicle's socket, and queued for its modem. */
  written = [];
  mailed = [];
  /** The port that each write was for, where it named one. */
  ports = [];
  /** The vehicle's FTP server. */
  files = () => ({ list: () => Promise.reject(new Error('refused')), close() {} });
  private readingIds = new Set();

  constructor(campaign, now = 1.8e9) {
    Object.assign(this, { campaign, now, fleet: new Fleet(campaign) });
    [this.member] = this.fleet.members.values();
    this.state = this.member.state;
    this.restart();
  }

  /** A new gateway, which knows only the journal. */
  restart() {
    const { campaign, fleet, member } = this;
    const store = async (events) => events.forEach((event) => this.admit(event));
    this.channel = new VehicleChannel(campaign, member, { now: () => this.now, store });
    const network = (_, events) => {
      this.socket = { events, isOpen: false };
      return {
        send: (bytes, port) => [this.written.push(bytes), this.ports.push(port)],
        close: () => undefined,
      };
    };
    const files = (host, port) => this.files(host, port);
    const carrier = () => async (_, payload) => void this.mailed.push(payload);
    this.links = openLinks(this.channel, member.vehicle.links, {
      fleet,
      definitionSeq: 0,
      network,
      carrier,
      files,
      keyedHash: this.keyedHash,
    });
    this.channel.tick();
  }

  /** Bytes from the vehicle, on the connection that was dialled last. */
  receive(bytes, port) {
    const { socket } = this;
    if (!socket.isOpen) socket.events.opened?.({ host: 'shore', port: 1 });
    socket.isOpen = true;
    socket.events.received(bytes, port);
  }

  settle = async () => {
    await this.channel.flush();
    await this.channel.dispatcher.dispatch(this.now);
  };

  admit(event) {
    const stored = Event.decode(Event.encode(event).finish());
    const isNew = ({ id }) => !this.readingIds.has(id) && this.readingIds.add(id);
    this.write((ledger) => admitEvent(ledger, stored, (item) => (isNew(item) ? item : undefined)));
  }

  order(command, lifetime) {
    const whole = Command.create({ speed: 1.5, ...command });
    return this.write((ledger) =>
      new CommandDesk(ledger).order(this.state.name, whole, 'operator', lifetime),
    );
  }

  write(change) {
    const ledger = new Ledger(this.fleet, this.now);
    const result = change(ledger);
    this.journal.push(...ledger.events);
    return result;
  }

  get readings() {
    return this.journal.flatMap(({ body }) => body.readings?.items ?? []);
  }

  get fixes() {
    return this.journal.flatMap(({ body }) => body.track?.fixes ?? []);
  }

  alarms(kind, now = this.now) {
    const watch = { now, pace: 1, definitionSeq: 0, isActive: () => false };
    return fleetConditions(this.fleet, watch).flatMap((found) => (found.kind === kind ? found.message : []));
  }
}
