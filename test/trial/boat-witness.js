import { Buffer } from 'node:buffer';
import { EventEmitter } from 'node:events';
import { connect } from 'node:net';
import { MAV_COMMAND } from '#lib/protocols/mavlink/constants';
import { fromUnits } from '#lib/protocols/mavlink/degrees';
import { LAYOUTS, mavMessage } from '#lib/protocols/mavlink/message';
import { encodePacket, packetAt } from '#lib/protocols/mavlink/packet';
import { until } from './shore.js';

const SYSTEM = 254;

/** The boat's only TCP client. It is a second console that is never cut off, and emits each `packet` for the radio. */
export class BoatWitness extends EventEmitter {
  track = [];
  /** The fields of the latest message of each type. */
  latest = {};
  /** Everything that the boat has said, as a .tlog. */
  log = [];
  #parameters = new Map();
  #pending = Buffer.alloc(0);
  #sequence = 0;
  #socket;

  constructor(host, port) {
    super();
    this.#socket = connect({ port, host, noDelay: true })
      .on('data', (chunk) => this.#cut(chunk))
      .on('error', () => undefined);
    this.command(MAV_COMMAND.setMessageInterval, LAYOUTS.GLOBAL_POSITION_INT.id, 500_000);
  }

  get fix() {
    return this.track.at(-1);
  }

  get mode() {
    return this.latest.HEARTBEAT?.custom_mode;
  }

  write(bytes) {
    this.#socket.write(bytes);
  }

  send(type, fields) {
    const message = mavMessage(type, { ...fields, target_system: this.system ?? 0, target_component: 1 });
    this.write(encodePacket({ system: SYSTEM, component: 190, message }, this.#sequence++));
  }

  command(command, param1 = 0, param2 = 0) {
    this.send('COMMAND_LONG', { command, param1, param2 });
  }

  /** Undefined if the boat has no such parameter. */
  parameter(name) {
    this.#parameters.delete(name);
    this.send('PARAM_REQUEST_READ', { param_id: name, param_index: -1 });
    return until(name, () => this.#parameters.get(name), 3).then(
      ({ param_value }) => param_value,
      () => undefined,
    );
  }

  /** Puts the parameter back afterwards. */
  async withParameter(param_id, param_value, action) {
    const before = await this.parameter(param_id);
    this.send('PARAM_SET', { param_id, param_value });
    return action().finally(() => this.send('PARAM_SET', { param_id, param_value: before }));
  }

  /** Waits for so many of the boat's own seconds, which in a simulator may be short ones. */
  wait(seconds) {
    const end = this.fix.time + seconds;
    return until(`${seconds} s to pass`, () => this.fix.time >= end);
  }

  close() {
    this.#socket.destroy();
  }

  #cut(chunk) {
    const bytes = Buffer.concat([this.#pending, chunk]);
    let at = 0;
    for (let head; at < bytes.length && (head = packetAt(bytes, at)) !== 'incomplete'; at += head.size ?? 1) {
      if (head === 'junk') continue;
      const [stamp, packet] = [Buffer.alloc(8), bytes.subarray(at, at + head.size)];
      stamp.writeBigUInt64BE(1000n * BigInt(Date.now()));
      this.log.push(stamp, packet);
      if (head.packet?.component === 1) this.#hear(head.packet);
      this.emit('packet', packet);
    }
    this.#pending = bytes.subarray(at);
  }

  #hear({ system, message: { type, fields } }) {
    this.system = system;
    this.latest[type] = fields;
    if (type === 'PARAM_VALUE') this.#parameters.set(fields.param_id, fields);
    const place = type === 'GLOBAL_POSITION_INT' && fromUnits(fields.lat, fields.lon);
    if (!place) return;
    const motion = { depth: 0, heading: fields.hdg / 100, speed: Math.hypot(fields.vx, fields.vy) / 100 };
    this.track.push({ time: fields.time_boot_ms / 1000, ...place, ...motion });
  }
}
