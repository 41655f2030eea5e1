import { seededRandom } from '#lib/core/numerics/random';
import { CommandDesk } from '#lib/fleet/commanding/command-desk';
import { Command, Event } from '#proto/events';
import { TIME_STEP } from '#lib/planning/motion/dynamics';
import { mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket, PacketReader } from '#lib/protocols/mavlink/packet';
import { SimulatedBoat } from '#lib/simulation/vehicles/simulated-boat';
import { at, box, open, ORIGIN } from './campaigns.js';
import { LinkedShore } from './linked-shore.js';

/** 400 m square about the origin, with an island to the north-east and one boat. */
export function lake({ link, vehicle, origin = ORIGIN, ...rest } = {}) {
  return open({
    name: 'lake',
    area: {
      boundary: box(-200, -200, 200, 200, origin),
      keepOut: [box(140, 140, 170, 170, origin)],
      spacing: 40,
    },
    fields: { bathymetry: { prior: 10, noise: 0.1, covariance: { sd: 2, range: { lateral: 200 } } } },
    vehicles: [
      {
        name: 'boat',
        kind: 'asv',
        speed: 1.5,
        start: at(0, 0, origin),
        budget: { distance: 50_000 },
        control: 'manual',
        link: { type: 'mavlink', host: 'boat', ...link },
        ...vehicle,
      },
    ],
    simulation: { truth: { bathymetry: 10 } },
    ...rest,
  });
}

export function packetsIn(chunks) {
  return chunks.flatMap((bytes) => new PacketReader().push(bytes));
}

/** Our simulated boat and its link, with a network between them that may lose, repeat, and delay a fifth. */
export class BoatShore extends LinkedShore {
  isCut = false;
  /** Every message that reached the boat. */
  heard = [];
  /** Called after each of the boat's steps. */
  onStep = () => undefined;
  private flying = [];
  private ticks = 0;

  constructor(campaign, { loss = 0, repeats = 0, delay = 0, seed = 1 } = {}) {
    super(campaign);
    this.weather = { loss, repeats, delay, random: seededRandom(seed) };
    const toShore = (bytes) => this.carry(() => this.receive(bytes));
    this.boat = new SimulatedBoat(campaign, campaign.vehicles[0], toShore, this.now);
  }

  get place() {
    return this.boat.state.motion;
  }

  path(...places) {
    const waypoints = places.map(([east, north]) => ({
      ...this.campaign.frame.toLatLon(this.point(east, north)),
      depth: 0,
    }));
    return this.order({ id: `c${this.fleet.seq}`, type: 'path', waypoints });
  }

  /** Metres from where the boat started, in the campaign's frame. */
  point(east, north) {
    const { start } = this.campaign.vehicles[0];
    return { east: start.east + east, north: start.north + north };
  }

  halt(type = 'stop') {
    return this.order({ id: `c${this.fleet.seq}`, type });
  }

  setControl(mode) {
    this.write((ledger) => new CommandDesk(ledger).setControl('boat', mode, 'operator', ''));
  }

  /** As the planner does. */
  propose(east, north) {
    const waypoints = [{ ...this.campaign.frame.toLatLon(this.point(east, north)), depth: 0 }];
    const decision = { follows: this.state.commands.at(-1)?.id ?? '' };
    const command = Command.create({
      id: `p${this.fleet.seq}`,
      type: 'path',
      speed: 1.5,
      waypoints,
      decision,
    });
    this.admit(
      Event.create({
        vehicle: 'boat',
        actor: 'planner',
        time: this.now,
        body: { $case: 'command', command },
      }),
    );
    return this.state.command(command.id);
  }

  /** From a second console, which is never cut off. */
  tell(type, fields) {
    const message = mavMessage(type, { target_system: 1, ...fields });
    this.boat.receive(encodePacket({ system: 254, component: 190, message }, 0));
  }

  async run(seconds, isOver = () => false) {
    for (const end = this.now + seconds; this.now < end && !isOver();) {
      this.now += TIME_STEP / 2;
      if (this.ticks++ % 2 === 0) {
        this.boat.step();
        this.onStep();
      }
      this.channel.tick();
      await this.settle();
      for (let round = 0; round < 3; round++) this.deliver();
    }
    await this.channel.flush();
  }

  async until(isOver, seconds = 300) {
    await this.run(seconds, isOver);
    if (!isOver())
      throw new Error(
        `Waited in vain for ${isOver}, after ${JSON.stringify(this.state.commands.at(-1)?.history)}`,
      );
  }

  reaches(command, stage) {
    return this.until(() => command.history.some((entry) => entry.stage === stage));
  }

  private deliver() {
    for (const bytes of this.written.splice(0))
      this.carry(() => {
        this.heard.push(...packetsIn([bytes]).map(({ message }) => message));
        this.boat.receive(bytes);
      });
    const due = this.flying.filter(({ time }) => time <= this.now).sort((a, b) => a.time - b.time);
    this.flying = this.flying.filter(({ time }) => time > this.now);
    for (const { arrive } of due) arrive();
  }

  private carry(arrive) {
    const { loss, repeats, delay, random } = this.weather;
    if (this.isCut || random.uniform() < loss) return;
    for (let copies = random.uniform() < repeats ? 2 : 1; copies > 0; copies--)
      this.flying.push({ time: this.now + (random.uniform() < 0.2 ? delay * random.uniform() : 0), arrive });
  }
}

/** A shore that has heard its boat. */
export async function afloat(options = {}, weather = {}) {
  const shore = new BoatShore(await lake(options), weather);
  await shore.run(3);
  return shore;
}
