import { expect, it } from 'vitest';
import { LocalFrame } from '#lib/core/geo/local-frame';
import { distance, moved, towards } from '#lib/core/geo/point';
import { SafeWater } from '#lib/core/geo/safe-water';
import { Seabed } from '#lib/core/geo/seabed';
import { seededRandom } from '#lib/core/numerics/random';
import { departureFor } from '#lib/fleet/commanding/course';
import { Chart } from '#lib/planning/chart';
import { IDEAL } from '#lib/planning/motion/hull';
import { checkPath } from '#lib/planning/safety-check';
import { Autopilot, commandTo, fixOf, messageFor } from '#test/autopilot';
import { fjord, open, ORIGIN } from '#test/campaigns';
import { isInWater } from '#test/flights';

/** `AREAS=1000` for the whole run. */
const AREAS = Number(process.env.AREAS ?? 20);
const FIRST = Number(process.env.FIRST_AREA ?? 0);
/** In this one a short leg is passed over, and the next turn goes the other way. */
const HARD_AREAS = process.env.AREAS ? [] : [269];
const PATHS = 10;
const CLEARANCE = 2;
const base = await open(fjord({ vehicle: { budget: { distance: 1e6 } } }));

/** A bay with islands, and banks that rise to within a metre of the clearance. */
function bay(between) {
  const star = (count, centre, least, most) =>
    Array.from({ length: count }, (_, k) => moved(centre, towards((360 * k) / count), between(least, most)));
  const somewhere = () => ({ east: between(-150, 150), north: between(-150, 150) });
  const islands = [
    star(7, { east: -70, north: between(-80, 80) }, 10, 60),
    star(5, { east: 70, north: between(-80, 80) }, 5, 60),
  ];
  const water = new SafeWater(star(12, { east: 0, north: 0 }, 140, 300), islands);
  const banks = Array.from({ length: 4 }, () => ({ at: somewhere(), width: between(15, 90) }));
  const deep = between(8, 20);
  const depthAt = (point) =>
    deep -
    (deep - 3) * Math.max(...banks.map(({ at, width }) => Math.exp(-((distance(at, point) / width) ** 2))));
  const chart = new Chart(water, base.chart.lattice, 15, undefined, new Seabed(depthAt, CLEARANCE, 2));
  return { frame: new LocalFrame(ORIGIN), chart, depthAt };
}

/** Half of its waypoints are close to an edge, and half as deep as the seabed allows. */
function temptingPath({ chart: { water }, depthAt }, from, between) {
  const path = [from];
  for (let tries = 0, count = between(1, 5); path.length <= count && tries < 2000; tries++) {
    const last = path.at(-1);
    const point = moved(last, towards(between(0, 360)), between(3, 200));
    const isTame = between(0, 1) < 0.9 && water.clearance(point, point, 12) === 12;
    if (isTame || !water.holds(last, point)) continue;
    const floor = depthAt(point) - CLEARANCE;
    path.push({
      ...point,
      depth: Math.min(floor * Math.min(1, between(0, 2)), last.depth + 0.2 * distance(last, point)),
    });
  }
  return path.slice(1);
}

it(
  'in random bays with islands and banks, a path that passes the check is safe as it is flown',
  { timeout: 180_000 + 2000 * AREAS },
  () => {
    const tally = { drawn: 0, passed: 0, breaches: [] };
    for (const seed of [...Array.from({ length: AREAS }, (_, k) => FIRST + k), ...HARD_AREAS]) {
      const { uniform } = seededRandom('swept', seed);
      const between = (least, most) => least + (most - least) * uniform();
      const area = bay(between);
      const { chart, depthAt } = area;
      for (let k = 0; k < PATHS; k++) {
        const place = moved({ east: 0, north: 0 }, towards(between(0, 360)), between(0, 250));
        // Closer in, a vehicle may be unable to turn clear whatever it is told.
        if (!chart.water.hasRoomAt(place, 12)) continue;
        const depth = k % 3 === 0 ? between(0, 0.4) * (depthAt(place) - CLEARANCE) : 0;
        const start = { ...place, depth, heading: between(0, 360), speed: depth > 0 ? 1.6 : between(0, 1.2) };
        const forecast = moved(
          { east: 0, north: 0 },
          towards(between(0, 360)),
          seed % 2 ? between(0, 0.3) : 0,
        );
        const vehicle = { ...base.vehicles[0], current: forecast };
        const path = temptingPath(area, start, between);
        const [fix, command] = [fixOf(area, start), commandTo(area, path)];
        const passage = { ...departureFor(area, vehicle, fix, command), travelled: 0 };
        if (path.length === 0 || checkPath({ ...passage, vehicle: { ...vehicle, hull: IDEAL } }, path))
          continue;
        tally.drawn++;
        if (checkPath(passage, path)) continue;
        tally.passed++;

        // The vehicle that flies it is not quite the one that was checked, and nor is the current.
        const { hull } = vehicle;
        const off = (key, share) => ({ [key]: hull[key] * between(1 - share, 1 + share) });
        const real = {
          ...vehicle,
          hull: {
            ...hull,
            ...off('turnRadius', 0.08),
            ...off('finLag', 0.15),
            ...off('arrivalTime', 0.05),
            ...off('acceleration', 0.15),
          },
          current: moved(forecast, towards(between(0, 360)), between(0, 0.05)),
        };
        const { track } = new Autopilot(area.frame, real, start)
          .obey(messageFor(area, vehicle, fix, command))
          .runUntilHolding()
          .run(400);
        const stray = track.find((at) => !isInWater(chart.water, at) || at.depth > depthAt(at) - CLEARANCE);
        if (stray ?? track.at(-1).depth > 0)
          tally.breaches.push({ seed, k, stray, seconds: track.indexOf(stray) / 2, of: track.length / 2 });
      }
    }
    if (process.env.AREAS)
      console.log(`${tally.passed} of ${tally.drawn} paths that are safe as drawn pass the check.`);
    expect(tally.breaches).toEqual([]);
    expect(tally.passed / tally.drawn).toBeGreaterThan(0.5);
    expect(tally.passed).toBeGreaterThan(2 * AREAS);
  },
);
