import type { Reporter } from '#lib/fleet/reporter';
import type { LatLon } from '#lib/core/geo/point';
import { ReadingJoiner } from '#lib/protocols/imc/reading-joiner';
import { type Fix, Observation } from '#proto/events';
import { ARMED, DEGREE_UNIT, FACING_DOWN, MODE } from '#lib/protocols/mavlink/constants';
import type { MavFields, MavMessage } from '#lib/protocols/mavlink/message';

const UNKNOWN_HEADING = 0xffff;
/** Seconds. A time since boot that falls back further than this, and to so little, means a reboot. */
const REBOOT = { fall: 10, uptime: 600 };

/** Turns a boat's MAVLink messages into fixes, soundings and status. */
export class BoatTelemetry {
  /** When the boat booted by our clock: no later than any message's arrival less its time since boot. */
  private bootedAt = Infinity;
  /** When it booted by its own clock, if it has said. That keeps the intervals of a simulator that runs fast. */
  private bootStamp: number | undefined;
  private uptime = 0;
  private lastSecond = NaN;
  private hasWaterDepth = false;
  /** Works in seconds since boot. */
  private joiner = this.newJoiner();

  constructor(
    private readonly platform: string,
    private readonly reporter: Pick<Reporter, 'fix' | 'reading' | 'status'>,
    private readonly sounderDepth: number,
  ) {}

  /** Returns the fix, if the message is the newest position so far. */
  accept({ type, fields }: MavMessage, now: number): Fix | undefined {
    const uptime = 'time_boot_ms' in fields ? this.clock(fields.time_boot_ms / 1000, now) : 0;
    if (type === 'GLOBAL_POSITION_INT') return this.locate(fields, uptime);
    if (type === 'SYSTEM_TIME') this.setClock(fields.time_unix_usec / 1e6, uptime);
    if (type === 'HEARTBEAT') this.reporter.status({ mode: modeOf(fields), submerged: false });
    if (type === 'SYS_STATUS' && fields.battery_remaining >= 0)
      this.reporter.status({ battery: fields.battery_remaining });
    if (type === 'WATER_DEPTH') {
      this.hasWaterDepth = true;
      const at = toLatLon(fields.lat, fields.lng);
      // A sounder without a thermometer sends 0.
      const temperature = fields.temperature !== 0 &&
        Math.abs(fields.temperature) < 100 && { temperature: fields.temperature };
      const isSound = fields.healthy && fields.distance > 0 && fields.distance < 12_000;
      if (at && isSound)
        this.report(uptime, fields.id, at, {
          bathymetry: fields.distance + this.sounderDepth,
          ...temperature,
        });
    }
    if (type === 'DISTANCE_SENSOR' && !this.hasWaterDepth && fields.orientation === FACING_DOWN) {
      const isInRange =
        fields.current_distance > fields.min_distance && fields.current_distance < fields.max_distance;
      if (isInRange)
        this.joiner.addValue(
          uptime,
          fields.id,
          'bathymetry',
          fields.current_distance / 100 + this.sounderDepth,
        );
    }
    return undefined;
  }

  flush(): void {
    this.joiner.flush();
  }

  private clock(uptime: number, now: number): number {
    if (uptime < this.uptime - REBOOT.fall && uptime < REBOOT.uptime) {
      this.joiner.flush();
      [this.joiner, this.bootedAt, this.bootStamp, this.uptime] = [this.newJoiner(), Infinity, undefined, 0];
    }
    this.uptime = Math.max(this.uptime, uptime);
    this.bootedAt = Math.min(this.bootedAt, now - uptime);
    return uptime;
  }

  /** A boat with no GPS time sends zero. */
  private setClock(stamp: number, uptime: number): void {
    const booted = stamp - uptime;
    if (stamp > 0 && Math.abs(booted - (this.bootStamp ?? Infinity)) > 1) this.bootStamp = booted;
  }

  private locate(
    { lat, lon, vx, vy, hdg }: MavFields<'GLOBAL_POSITION_INT'>,
    uptime: number,
  ): Fix | undefined {
    const at = toLatLon(lat, lon);
    if (!at) return undefined;
    const heading = hdg === UNKNOWN_HEADING ? undefined : hdg / 100;
    const fix = {
      time: (this.bootStamp ?? this.bootedAt) + uptime,
      ...at,
      depth: 0,
      heading,
      speed: Math.hypot(vx, vy) / 100,
    };
    this.joiner.addFix({ ...fix, time: uptime });
    if (Math.floor(uptime) !== this.lastSecond) this.reporter.fix(fix);
    this.lastSecond = Math.floor(uptime);
    return uptime === this.uptime ? fix : undefined;
  }

  private newJoiner(): ReadingJoiner {
    return new ReadingJoiner((sample) => {
      if (!this.hasWaterDepth) this.report(sample.time, sample.entity, sample, sample.values);
    });
  }

  /** Our estimate of the boot time moves, so the id is made of what the boat itself said. */
  private report(uptime: number, sensor: number, { lat, lon }: LatLon, values: Record<string, number>): void {
    const { platform } = this;
    const id = `${platform}/${uptime.toFixed(3)}/${sensor}/${lat.toFixed(7)},${lon.toFixed(7)}`;
    this.reporter.reading(
      Observation.create({
        id,
        platform,
        time: (this.bootStamp ?? this.bootedAt) + uptime,
        lat,
        lon,
        values,
      }),
    );
  }
}

function toLatLon(lat: number, lon: number): LatLon | undefined {
  const isFix = (lat !== 0 || lon !== 0) && Math.abs(lat * DEGREE_UNIT) <= 90;
  return isFix ? { lat: lat * DEGREE_UNIT, lon: lon * DEGREE_UNIT } : undefined;
}

/** `external` keeps the planner off a boat that is disarmed, or that a person or a failsafe is steering. */
function modeOf({ base_mode, custom_mode }: MavFields<'HEARTBEAT'>): string {
  if (!(base_mode & ARMED)) return 'external';
  if (custom_mode === MODE.guided) return 'executing';
  return custom_mode === MODE.hold || custom_mode === MODE.loiter ? 'idle' : 'external';
}
