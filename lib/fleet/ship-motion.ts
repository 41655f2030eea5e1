import { LocalFrame } from '#lib/core/geo/local-frame';
import { bearingOf } from '#lib/core/geo/point';
import type { ShipReport } from '#lib/protocols/ais/decode-ship';
import type { Ship } from '#proto/events';

/** Metres that a ship must have moved for its track to stand out from the scatter of its fixes. */
const LEAST_RUN = 20;
/** Seconds over which a track says how a ship moves now. */
const SPAN = { least: 1, most: 200 };
/** Metres a second. A faster track is a false fix, or two ships with one number. */
const FASTEST = 55;

interface Track {
  from: { lat: number; lon: number; time: number };
  madeGood?: { course: number; speed: number };
}

/** Makes up for a speed or a course that a ship does not give: by its track, or else by its heading. */
export class ShipMotion {
  private readonly tracks = new Map<number, Track>();

  sight({ mmsi, lat, lon, speed, course, heading }: ShipReport, time: number): Ship {
    const { madeGood } = this.follow(mmsi, { lat, lon, time });
    const best = course ?? madeGood?.course ?? heading;
    const motion = {
      course: best ?? 0,
      isCourseUnknown: best === undefined,
      speed: speed ?? madeGood?.speed ?? 0,
    };
    return { mmsi, time, lat, lon, ...motion };
  }

  forgetOld(now: number): void {
    for (const [mmsi, { from }] of this.tracks) if (now - from.time > SPAN.most) this.tracks.delete(mmsi);
  }

  private follow(mmsi: number, here: Track['from']): Track {
    const earlier = this.tracks.get(mmsi);
    let track: Track = { from: here };
    if (earlier && here.time - earlier.from.time <= SPAN.most) {
      const run = new LocalFrame(earlier.from).toPoint(here);
      const [metres, seconds] = [Math.hypot(run.east, run.north), here.time - earlier.from.time];
      if (metres < LEAST_RUN || seconds < SPAN.least) return earlier;
      if (metres / seconds < FASTEST)
        track = { from: here, madeGood: { course: (bearingOf(run) + 360) % 360, speed: metres / seconds } };
    }
    this.tracks.set(mmsi, track);
    return track;
  }
}
