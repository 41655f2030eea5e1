import { type CommandRecord, isHalt } from '#lib/fleet/commanding/commands';
import { BoatGuide } from './boat-guide.js';
import { BoatTelemetry } from './boat-telemetry.js';
import {
  AUTOPILOT,
  AUTOPILOT_COMPONENT,
  GROUND_STATION,
  MAV_COMMAND,
} from '#lib/protocols/mavlink/constants';
import { LAYOUTS, type MavMessage, mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket, PacketReader } from '#lib/protocols/mavlink/packet';
import type { MavlinkSettings } from './settings.js';
import { Interval } from '../interval.js';
import { type Conversation, Line } from '../line.js';
import type { Link, LinkContext } from '../link.js';
import type { Network, Wire } from '../network.js';

/** Microseconds between messages. */
const STREAMS = [
  [LAYOUTS.GLOBAL_POSITION_INT.id, 500_000],
  [LAYOUTS.WATER_DEPTH.id, 500_000],
  [LAYOUTS.DISTANCE_SENSOR.id, 500_000],
  [LAYOUTS.SYS_STATUS.id, 2_000_000],
  [LAYOUTS.SYSTEM_TIME.id, 2_000_000],
];

/** MAVLink 2 to an ArduRover boat. */
export class MavlinkLink implements Link {
  readonly name: string;
  private readonly line: Line<BoatConversation>;
  private readonly guide: BoatGuide;

  constructor(context: LinkContext, settings: MavlinkSettings, network: Network) {
    this.name = context.name;
    this.guide = new BoatGuide(context.state, context.reporter, context.faultFromHere, (message) =>
      this.line.conversation?.send(message),
    );
    const telemetry = new BoatTelemetry(context.state.name, context.reporter, settings.sounderDepth);
    this.line = new Line(
      network,
      settings,
      context,
      (wire) => new BoatConversation(context, settings, wire, telemetry, this.guide),
    );
  }

  obstacle(command: CommandRecord, now: number): string | undefined {
    if (!this.line.isLive(now)) return `${this.name} is down`;
    return isHalt(command) ? undefined : this.guide.obstacle();
  }

  send(command: CommandRecord, now: number): void {
    this.guide.start(command, now);
  }

  deliverableUntil(_: CommandRecord, sentAt: number): number {
    // Sending a boat to the same point twice restarts nothing.
    return sentAt;
  }

  tick(now: number): void {
    this.line.tick(now);
  }

  close(): void {
    this.line.close();
  }
}

class BoatConversation implements Conversation {
  heardAt: number | undefined;
  private readonly reader: PacketReader;
  private readonly heartbeats = new Interval(1);
  private readonly streamRequests = new Interval(30);
  private system: number | undefined;
  private sequence = 0;

  constructor(
    { reporter }: LinkContext,
    private readonly settings: MavlinkSettings,
    private readonly wire: Wire,
    private readonly telemetry: BoatTelemetry,
    private readonly guide: BoatGuide,
  ) {
    this.reader = new PacketReader((junk) => reporter.undecoded(junk, 'Not a MAVLink packet'));
    this.system = settings.systemId;
  }

  receive(bytes: Uint8Array, now: number): void {
    const packets = this.reader.push(bytes);
    if (this.settings.transport === 'udp') packets.push(...this.reader.end());
    for (const { system, component, message } of packets) {
      // Cameras and companion computers have heartbeats too.
      if (message.type === 'HEARTBEAT' && message.fields.autopilot !== AUTOPILOT.ardupilot) continue;
      if (component === AUTOPILOT_COMPONENT) this.system ??= system;
      if (system !== this.system) continue;
      this.heardAt = now;
      const fix = this.telemetry.accept(message, now);
      this.guide.accept(message, fix, now);
    }
  }

  send(message: MavMessage): void {
    if ('target_system' in message.fields)
      Object.assign(message.fields, { target_system: this.system, target_component: AUTOPILOT_COMPONENT });
    this.wire.send(
      encodePacket(
        { system: this.settings.groundStationId, component: GROUND_STATION.component, message },
        this.sequence++,
      ),
    );
  }

  tick(now: number): void {
    if (this.heartbeats.isDue(now))
      this.send(
        mavMessage('HEARTBEAT', { type: GROUND_STATION.type, autopilot: AUTOPILOT.none, mavlink_version: 3 }),
      );
    if (this.heardAt === undefined) return;
    if (this.streamRequests.isDue(now)) {
      for (const [param1, param2] of STREAMS)
        this.send(mavMessage('COMMAND_LONG', { command: MAV_COMMAND.setMessageInterval, param1, param2 }));
    }
    this.guide.tick(now);
  }

  end(): void {
    this.telemetry.flush();
  }
}
