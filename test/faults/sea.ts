import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { decodeFrame } from '#lib/protocols/imc/frame';
import { PacketReader } from '#lib/protocols/mavlink/packet';
import { DuneModem } from '#lib/simulation/vehicles/dune-modem';
import { connectTcp, DuneUdp } from '#lib/simulation/vehicles/dune-ports';
import { NO_PLAN } from '#lib/simulation/vehicles/plan-engine';
import { SimulatedBoat } from '#lib/simulation/vehicles/simulated-boat';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';

const HALF_HOUR = 1800;
const SHORE = { host: 'shore', port: 7000 };

/** The vehicles, and the faulty networks between them and whoever dials. It notes what the vehicles really did. */
export class Sea {
  /** Each plan or target that a vehicle took up: { vehicle, id, time, path }. */
  taken = [];
  /** Each reading that reached the gateway's socket: { platform, key, time }. */
  delivered = [];
  onSatellite = () => undefined;
  private connections = new Set();
  private mailboxes = new Map();
  private datagramsTo = new Map();

  constructor(weather, campaign, clockError) {
    Object.assign(this, { weather, campaign });
    const [first, second, boat] = campaign.vehicles;
    this.auvs = [this.launch(first, clockError), this.launch(second, 0)];
    this.boat = new SimulatedBoat(campaign, boat, (bytes) => this.toShore('boat', bytes), weather.now);
  }

  step() {
    for (const { dune, modem } of this.auvs) {
      dune.step();
      modem.step();
    }
    this.boat.step();
  }

  reboot(index) {
    const { dune } = this.auvs[index];
    Object.assign(dune.state.plan, structuredClone(NO_PLAN));
    for (const connection of this.connections) if (connection.dune === dune) connection.cut();
  }

  /** Hosts are named after their vehicles. `localhost` is the second AUV's own computer. */
  network = ({ transport, host }, events) =>
    transport === 'tcp' ? this.openTcp(host, events) : this.openUdp(host, events);

  carrier = async (imei, payload, flush) => {
    const { weather } = this;
    const mailbox = this.mailboxes.get(imei);
    if (flush) mailbox.length = 0;
    if (weather.chance(0.2)) return;
    const due = weather.now + weather.delay(HALF_HOUR);
    for (let copies = weather.chance(0.1) ? 2 : 1; copies > 0; copies--) mailbox.push({ payload, due });
  };

  private launch(vehicle, clockError) {
    const { weather, campaign } = this;
    const { imei, imcId } = vehicle.links.find(({ name }) => name === 'iridium').settings;
    const dune = new SimulatedDune(campaign, vehicle, imcId, weather.now + clockError);
    const mailbox = [];
    this.mailboxes.set(imei, mailbox);
    let momsn = 0;
    const modem = new DuneModem(dune, {
      now: () => weather.now,
      transmit: (payload) => {
        const message = { imei, momsn: momsn++, time: weather.now, payload };
        // The provider keeps trying until the gateway takes it.
        const offer = () => this.onSatellite(vehicle.name, message) || weather.after(30, offer);
        weather.carry(HALF_HOUR, offer);
      },
      fetch: () => {
        const due = mailbox
          .filter((entry) => entry.due <= weather.now || weather.isCalm)
          .sort((a, b) => a.due - b.due);
        mailbox.splice(0, Infinity, ...mailbox.filter((entry) => !due.includes(entry)));
        return due.map(({ payload }) => payload);
      },
    });
    let running;
    dune.listeners.add(({ type, fields }) => {
      if (type === 'PlanControlState' && fields.state !== 2)
        running = fields.state === 3 ? fields.plan_id : undefined;
      if (type !== 'PlanControl' || fields.info !== 'plan loaded') return;
      const legs = dune.state.plan.steps
        .filter(({ maneuver }) => maneuver.type !== 'PopUp')
        .map(({ maneuver }) => maneuver.fields);
      const path = legs.map(({ lat, lon }) =>
        campaign.frame.toPoint({ lat: (lat * 180) / Math.PI, lon: (lon * 180) / Math.PI }),
      );
      this.taken.push({
        vehicle: vehicle.name,
        id: fields.plan_id,
        wasRunning: running === fields.plan_id,
        time: weather.now,
        path: [dune.state.motion, ...path],
      });
    });
    const udp = new DuneUdp(
      dune,
      () => weather.now,
      (bytes) => dune.isAtSurface && this.toShore(vehicle.name, bytes),
    );
    return { name: vehicle.name, dune, modem, udp, running: () => running };
  }

  /** TCP loses nothing while it lasts, but a dive cuts it off without a word. */
  private openTcp(host, events) {
    const { weather } = this;
    const isLocal = host === 'localhost';
    const { dune } = this.auvs[isLocal ? 1 : 0];
    const connection = { dune, isOpen: true };
    const isUp = () => (connection.isOpen &&= isLocal || dune.isAtSurface);
    connection.cut = () => {
      connection.isOpen = false;
      connection.peer?.close();
      this.connections.delete(connection);
    };
    weather.after(0, () => {
      if (!isUp() || (!isLocal && weather.chance(0.2))) return;
      events.opened(SHORE);
      this.connections.add(connection);
      connection.peer = connectTcp(dune, (bytes) =>
        isUp() ? this.receive(isLocal ? undefined : host, bytes, events) : connection.cut(),
      );
    });
    return {
      send: (bytes) => weather.after(0, () => isUp() && connection.peer?.receive(bytes)),
      close: connection.cut,
    };
  }

  private openUdp(host, events) {
    const { weather } = this;
    const auv = this.auvs.find(({ name }) => name === host);
    let isOpen = true;
    weather.after(0, () => isOpen && (this.datagramsTo.set(host, events), events.opened(SHORE)));
    const arrive = (bytes, port) => {
      if (!auv) return this.steerBoat(bytes);
      if (auv.dune.isAtSurface) return port ? auv.udp.discover(bytes) : auv.udp.receive(bytes, SHORE.host);
    };
    return {
      send: (bytes, port) => weather.carry(2, () => arrive(bytes, port)),
      close: () => ((isOpen = false), this.datagramsTo.delete(host)),
    };
  }

  private steerBoat(bytes) {
    const before = this.boat.state.target;
    this.boat.receive(bytes);
    const { target, motion } = this.boat.state;
    if (target && target !== before)
      this.taken.push({ vehicle: 'boat', time: this.weather.now, path: [motion, target] });
  }

  private toShore(host, bytes) {
    this.weather.carry(
      2,
      () => this.datagramsTo.has(host) && this.receive(host, bytes, this.datagramsTo.get(host)),
    );
  }

  private receive(platform, bytes, events) {
    const { now: time } = this.weather;
    if (platform === 'boat') {
      const [{ message }] = new PacketReader().push(bytes);
      if (message.type === 'WATER_DEPTH')
        this.delivered.push({ platform, time, key: Math.fround(message.fields.distance) });
    } else if (platform && bytes[2] === 0x0e && bytes[3] === 0x01) {
      this.delivered.push({
        platform,
        time,
        key: decodeFrame(new FrameReader().push(bytes)[0]).fields.value,
      });
    }
    events.received(bytes);
  }
}
