import {
  AUTOPILOT,
  AUTOPILOT_COMPONENT,
  GROUND_STATION,
  MAV_COMMAND,
  VEHICLE_TYPE,
} from '#lib/protocols/mavlink/constants';
import { LAYOUTS, type MavMessage, mavMessage, type MavType } from '#lib/protocols/mavlink/message';
import { encodePacket, type Packet, PacketReader } from '#lib/protocols/mavlink/packet';
import type { Signer } from '#lib/protocols/mavlink/signer';
import { Interval } from '../interval.js';
import type { Conversation } from '../line.js';
import type { LinkContext } from '../link.js';
import type { Wire } from '../network.js';
import { PacketOrder } from './packet-order.js';
import { request } from './requests.js';
import type { MavlinkSettings } from './settings.js';

/** Seconds between messages. */
const STREAMS: [MavType, number][] = [
  ['GLOBAL_POSITION_INT', 0.5],
  ['WATER_DEPTH', 0.5],
  ['DISTANCE_SENSOR', 0.5],
  ['GPS_RAW_INT', 1],
  ['GPS2_RAW', 1],
  ['MISSION_CURRENT', 1],
  ['SYS_STATUS', 2],
  ['SYSTEM_TIME', 2],
  ['EKF_STATUS_REPORT', 2],
  ['FENCE_STATUS', 2],
  ['POSITION_TARGET_GLOBAL_INT', 2],
];
const DOUBTS = {
  unsigned: 'it does not sign its packets. Give it the key, or set signed: false',
  forged: 'it signs with another key',
  old: 'its signatures are too old. Check both clocks',
};

/** What is made of one boat's packets. */
export interface Listener {
  /** One that `isLate` still brings its data, but says nothing of the present. */
  hear(packet: Packet, isLate: boolean, now: number): void;
  tick(now: number): void;
  end(): void;
}

/** One connection. It picks the boat's packets from whatever shares the link, and addresses ours. */
export class BoatConversation implements Conversation {
  heardAt: number | undefined;
  doubt: string | undefined;
  private readonly reader: PacketReader;
  private readonly heartbeats = new Interval(1);
  private readonly streamRequests = new Interval(30);
  private system: number | undefined;
  /** Systems whose autopilot is not ArduRover. The same numbers mean other modes to them. */
  private readonly strangers = new Set<number>();
  /** Where the boat sends from, which is not its configured port if it called us. */
  private port: number | undefined;
  private sequence = 0;
  private readonly order = new PacketOrder();

  constructor(
    { reporter }: LinkContext,
    private readonly settings: MavlinkSettings,
    private readonly wire: Wire,
    private readonly signer: Signer | undefined,
    private readonly listener: Listener,
  ) {
    this.reader = new PacketReader((junk) => reporter.undecoded(junk, 'Not a MAVLink packet'));
    this.system = settings.systemId;
  }

  receive(bytes: Uint8Array, now: number, port?: number): void {
    const packets = this.reader.push(bytes);
    if (this.settings.transport === 'udp') packets.push(...this.reader.end());
    for (const packet of packets) {
      if (packet.system === this.settings.groundStationId && packet.component !== AUTOPILOT_COMPONENT)
        continue;
      const isAutopilot = packet.component === AUTOPILOT_COMPONENT;
      const signature = this.signer?.check(packet.signed) ?? 'good';
      // A boat with no GPS time sets its timestamps by ours, so it must hear us first.
      if (signature === 'old' && isAutopilot && this.heardAt === undefined) this.port = port;
      if (signature !== 'good' && isAutopilot) this.doubt = DOUBTS[signature];
      if (signature !== 'good' || !this.isFromBoat(packet)) continue;
      if (isAutopilot) [this.heardAt, this.port, this.doubt] = [now, port, undefined];
      const isLate = isAutopilot && this.settings.transport === 'udp' && this.order.isOvertaken(packet, now);
      if (this.isForUs(packet.message)) this.listener.hear(packet, isLate, now);
    }
  }

  send(message: MavMessage): void {
    const { groundStationId: system, componentId: component } = this.settings;
    if ('target_system' in message.fields)
      Object.assign(message.fields, { target_system: this.system, target_component: AUTOPILOT_COMPONENT });
    this.wire.send(encodePacket({ system, component, message }, this.sequence++, this.signer), this.port);
  }

  tick(now: number): void {
    if (this.heartbeats.isDue(now))
      this.send(
        mavMessage('HEARTBEAT', { type: GROUND_STATION.type, autopilot: AUTOPILOT.none, mavlink_version: 3 }),
      );
    if (this.heardAt === undefined) return;
    if (this.streamRequests.isDue(now))
      for (const [type, seconds] of STREAMS)
        this.send(
          request(MAV_COMMAND.setMessageInterval, { param1: LAYOUTS[type].id, param2: 1e6 * seconds }),
        );
    this.listener.tick(now);
  }

  end(): void {
    this.listener.end();
  }

  private isFromBoat({ system, component, message: { type, fields } }: Packet): boolean {
    // Cameras and companion computers have heartbeats too.
    if (component !== AUTOPILOT_COMPONENT) return system === this.system && type !== 'HEARTBEAT';
    if (type === 'HEARTBEAT') {
      const isRover =
        fields.autopilot === AUTOPILOT.ardupilot && Object.values(VEHICLE_TYPE).includes(fields.type);
      if (isRover) this.strangers.delete(system);
      else this.strangers.add(system);
    }
    if (!this.strangers.has(system)) this.system ??= system;
    else if (system === this.system) [this.system, this.heardAt] = [this.settings.systemId, undefined];
    if (system === this.system && !this.strangers.has(system)) return true;
    this.doubt = this.strangers.has(system)
      ? `system ${system} is no ArduRover boat`
      : `only system ${system} is heard`;
    return false;
  }

  /** Answers to other consoles come down a shared link too. Older firmware addresses none. */
  private isForUs({ fields }: MavMessage): boolean {
    if (!('target_system' in fields)) return true;
    const { groundStationId, componentId } = this.settings;
    return (
      [0, groundStationId].includes(fields.target_system) &&
      [0, componentId].includes(fields.target_component)
    );
  }
}
