import type { LatLon } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
import { type Finding, type Fix, Observation } from '#proto/events';
import { type PlacedSample, ReadingJoiner } from '../imc/reading-joiner.js';
import { BootClock } from './boot-clock.js';
import { AUTOPILOT_COMPONENT, FACING_DOWN } from './constants.js';
import { fromUnits } from './degrees.js';
import { FixQuality } from './fix-quality.js';
import type { MavFields } from './message.js';
import type { Packet } from './packet.js';

const UNKNOWN_HEADING = 0xffff;
/** QARTOD's. */
const [SUSPECT, FAIL] = [3, 4];
/** DISTANCE_SENSOR.signal_quality, in per cent. Zero means that it is not given. */
const SIGNAL = { invalid: 1, fair: 50 };
/** One ping can come three ways. The first of these that has been heard within `LAPSE` seconds counts. */
const WAYS = ['waterDepth', 'autopilot', 'sonar'] as const;
const LAPSE = 5;
const MAX_RANGE = 12_000;

interface Sounding {
  id: string;
  uptime: number;
  distance: number;
  temperature?: number;
  /** The sensor's own flag, unless it passed. */
  doubt: number | undefined;
}

/** Turns one boat's MAVLink messages into fixes and soundings, live or from a log. */
export class BoatTelemetry {
  readonly fixQuality = new FixQuality();
  /** How many soundings had no position. */
  unplaced = 0;
  private readonly clock = new BootClock();
  /** A sonar that is a component of its own counts from its own boot. */
  private readonly otherClocks = new Map<number, BootClock>();
  /** When the autopilot booted by its own clock, if it has said. That keeps the intervals of a simulator that runs fast. */
  private bootStamp: number | undefined;
  private lastSecond = NaN;
  private readonly heardAt = new Map<(typeof WAYS)[number], number>();
  /** Works in seconds since the autopilot's boot. */
  private joiner = this.newJoiner();

  constructor(
    private readonly platform: string,
    private readonly sink: { fix(fix: Fix): void; reading(observation: Observation): void },
    private readonly sounderDepth: number,
  ) {}

  /** Returns the fix, if the message is the newest position so far. */
  accept({ component, message }: Pick<Packet, 'component' | 'message'>, now: number): Fix | undefined {
    const { type, fields } = message;
    if (component !== AUTOPILOT_COMPONENT) {
      if (type === 'DISTANCE_SENSOR') this.hearSonar(component, fields, now);
      return undefined;
    }
    const uptime = 'time_boot_ms' in fields ? fields.time_boot_ms / 1000 : undefined;
    this.fixQuality.accept(message);
    if (uptime === undefined) return undefined;
    if (this.clock.hear(uptime, now)) this.reboot();
    if (type === 'SYSTEM_TIME') this.setClock(fields.time_unix_usec / 1e6, uptime);
    if (type === 'WATER_DEPTH') this.hearWaterDepth(fields, uptime);
    if (type === 'DISTANCE_SENSOR') this.hearRange(component, fields, uptime);
    return type === 'GLOBAL_POSITION_INT' ? this.locate(fields, uptime) : undefined;
  }

  flush(): void {
    this.joiner.flush();
  }

  private reboot(): void {
    this.joiner.flush();
    this.heardAt.clear();
    [this.joiner, this.bootStamp] = [this.newJoiner(), undefined];
  }

  /** A boat with no GPS time sends zero. */
  private setClock(stamp: number, uptime: number): void {
    const booted = stamp - uptime;
    if (stamp > 0 && Math.abs(booted - (this.bootStamp ?? Infinity)) > 1) this.bootStamp = booted;
  }

  private timeOf(uptime: number): number {
    return (this.bootStamp ?? this.clock.bootedAt) + uptime;
  }

  private locate(
    { lat, lon, vx, vy, hdg }: MavFields<'GLOBAL_POSITION_INT'>,
    uptime: number,
  ): Fix | undefined {
    const at = fromUnits(lat, lon);
    if (!at) return undefined;
    const heading = hdg === UNKNOWN_HEADING ? undefined : hdg / 100;
    const fix = { time: this.timeOf(uptime), ...at, depth: 0, heading, speed: Math.hypot(vx, vy) / 100 };
    this.joiner.addFix({ ...fix, time: uptime });
    if (Math.floor(uptime) !== this.lastSecond) this.sink.fix(fix);
    this.lastSecond = Math.floor(uptime);
    return uptime === this.clock.uptime ? fix : undefined;
  }

  private hearWaterDepth(
    { lat, lng, id, distance, healthy, temperature }: MavFields<'WATER_DEPTH'>,
    uptime: number,
  ): void {
    this.heardAt.set('waterDepth', uptime);
    const at = fromUnits(lat, lng);
    if (!at) this.unplaced++;
    if (!at || !(Math.abs(distance) < MAX_RANGE)) return;
    this.report(at, {
      id: idAt(uptime, id, at),
      uptime,
      distance,
      // A sounder without a thermometer sends 0.
      temperature: temperature !== 0 && Math.abs(temperature) < 100 ? temperature : undefined,
      doubt: healthy && distance > 0 ? undefined : FAIL,
    });
  }

  private hearSonar(component: number, fields: MavFields<'DISTANCE_SENSOR'>, now: number): void {
    const clock = entryOf(this.otherClocks, component, () => new BootClock());
    // Some leave the time at zero.
    const own = fields.time_boot_ms / 1000;
    clock.hear(own, now);
    const uptime = (own > 0 ? clock.bootedAt + own : now) - this.clock.bootedAt;
    if (Number.isFinite(uptime)) this.hearRange(component, fields, uptime);
  }

  private hearRange(component: number, fields: MavFields<'DISTANCE_SENSOR'>, uptime: number): void {
    const {
      orientation,
      current_distance: range,
      min_distance,
      max_distance,
      signal_quality: signal,
    } = fields;
    if (orientation !== FACING_DOWN) return;
    this.heardAt.set(wayOf(component), uptime);
    const isInRange = range > min_distance && range < max_distance && signal !== SIGNAL.invalid;
    const doubt = !isInRange ? FAIL : signal > 0 && signal < SIGNAL.fair ? SUSPECT : 0;
    for (const [name, value] of Object.entries({ range, doubt, stamp: fields.time_boot_ms }))
      this.joiner.addValue(uptime, 256 * component + fields.id, name, value);
  }

  private newJoiner(): ReadingJoiner {
    const joiner = new ReadingJoiner((sample) => this.place(sample));
    joiner.onUnplaced = ({ time, entity }) => (this.unplaced += Number(this.counts(entity >> 8, time)));
    return joiner;
  }

  private counts(component: number, uptime: number): boolean {
    const better = WAYS.slice(0, WAYS.indexOf(wayOf(component)));
    return better.every((way) => uptime - (this.heardAt.get(way) ?? -Infinity) > LAPSE);
  }

  /** Our estimate of a boot time moves, so an id is made of what the boat itself said. */
  private place({ time: uptime, entity, values: { range, doubt, stamp }, ...at }: PlacedSample): void {
    const [component, sensor] = [entity >> 8, entity & 0xff];
    if (!this.counts(component, uptime)) return;
    const isOwnClock = component !== AUTOPILOT_COMPONENT && stamp > 0;
    const id = isOwnClock
      ? `${(stamp / 1000).toFixed(3)}/${component}.${sensor}/${range}`
      : idAt(uptime, sensor, at);
    this.report(at, { id, uptime, distance: range / 100, doubt: doubt || undefined });
  }

  private report({ lat, lon }: LatLon, { id, uptime, distance, temperature, doubt }: Sounding): void {
    const { platform } = this;
    const values = {
      bathymetry: distance + this.sounderDepth,
      ...(temperature !== undefined && { temperature }),
    };
    const findings: Finding[] = [
      ...(doubt ? [{ quantity: 'bathymetry', test: 'sensor', flag: doubt }] : []),
      ...(this.fixQuality.isGood
        ? []
        : Object.keys(values).map((quantity) => ({ quantity, test: 'fix', flag: FAIL }))),
    ];
    const quality = findings.length > 0 ? { findings } : undefined;
    const time = this.timeOf(uptime);
    this.sink.reading(
      Observation.create({ id: `${platform}/${id}`, platform, time, lat, lon, values, quality }),
    );
  }
}

function wayOf(component: number): (typeof WAYS)[number] {
  return component === AUTOPILOT_COMPONENT ? 'autopilot' : 'sonar';
}

function idAt(uptime: number, sensor: number, { lat, lon }: LatLon): string {
  return `${uptime.toFixed(3)}/${sensor}/${lat.toFixed(7)},${lon.toFixed(7)}`;
}
