// What there is to learn and where, boiled down to a few hundred stations in the plane for a tour search.
import { distance, type Point } from '#lib/core/geo/point';
import type { Random } from '#lib/core/numerics/random';
import { clamp } from '#lib/core/numerics/scalar';
import type { Criterion } from '#lib/field/criteria';
import type { FieldView, Mission, Situation } from '../strategy.js';
import { Patches } from './patches.js';
import { KNOTS, type Stakes, stakesOf } from './stakes.js';

/** A field that a tour is for. */
export interface Subject {
  field: FieldView;
  criterion: Criterion;
  weight: number;
}

export interface Prospect {
  patches: Patches;
  /** The station that stands for each patch. */
  stationOf: Int32Array;
  /** The posterior's, among the stations. */
  correlation: Float64Array;
  /** Of a pass by each station, as a share of its variance. */
  noise: Float64Array;
  /** KNOTS for each station. */
  losses: Float64Array;
}

/** A leg that clips a station's water counts as reading all of it. With fewer and larger ones, a search learns to do just that. */
const STATIONS = 500;
/** A model overrates what distant readings tell, so its correlations are made to fade by a further e to this across the map. */
const FADING = 2;
/** No pass removes all of a station's variance, since the vehicle may only clip its water. */
const LEAST_NOISE = 0.1;

export async function prospect(
  mission: Mission,
  situation: Situation,
  subjects: readonly Subject[],
  depths: readonly number[],
): Promise<Prospect> {
  const patches = Patches.of(mission.chart.lattice);
  const { centres, size } = patches;
  const stakes: Stakes[] = [];
  for (const { field, criterion } of subjects)
    stakes.push(await stakesOf(mission, field, situation, criterion, depths));
  // A field's weight is that of halving its error, whatever its unit.
  const whole = subjects.reduce((sum, { weight }) => sum + weight, 0);
  const shares = subjects.map(({ weight }) => weight / whole);
  const blended = stakes[0].losses.map((_, k) =>
    stakes.reduce((sum, { losses }, s) => sum + shares[s] * losses[k], 0),
  );

  const { stations, stationOf } = spread(
    centres,
    (patch) => blended[KNOTS * patch + KNOTS - 1],
    STATIONS,
    situation.random,
  );
  const [n, width] = [stations.length, size * Math.sqrt(centres.length)];
  const [correlation, noise, losses] = [n * n, n, KNOTS * n].map((length) => new Float64Array(length));
  blended.forEach((loss, k) => (losses[KNOTS * stationOf[Math.floor(k / KNOTS)] + (k % KNOTS)] += loss));
  for (const [s, { field }] of subjects.entries()) {
    const { depth, variance } = stakes[s];
    const places = stations.map((patch) => ({ ...centres[patch], depth }));
    // One reading is assumed, or an unknown mean would make the whole area look perfectly correlated.
    const { covariance, noiseVariance } = await field.joint(places, [situation.position]);
    const scale = noiseVariance.map((_, i) => 1 / Math.sqrt(covariance[i * n + i] || Infinity));
    for (let i = 0; i < n; i++) {
      correlation[i * n + i] += shares[s];
      for (let j = 0; j < i; j++) {
        const faded = Math.exp((-FADING * distance(places[i], places[j])) / width);
        correlation[j * n + i] = correlation[i * n + j] +=
          shares[s] * covariance[i * n + j] * scale[i] * scale[j] * faded;
      }
      noise[i] += shares[s] * clamp(noiseVariance[i] / (variance[stations[i]] || 1e-300), LEAST_NOISE, 100);
    }
  }
  return { patches, stationOf, correlation, noise, losses };
}

/** Each next station is the patch that is worst served: far from the others, and with much at stake. */
function spread(
  centres: readonly Point[],
  stakeAt: (patch: number) => number,
  count: number,
  random: Random,
): { stations: number[]; stationOf: Int32Array } {
  // Chance settles ties, and keeps one search's stations from being the next one's.
  const need = Float64Array.from(
    centres,
    (_, patch) => Math.sqrt(0.1 + centres.length * stakeAt(patch)) * (1 + 0.2 * random.uniform()),
  );
  const [east, north] = [
    Float64Array.from(centres, (at) => at.east),
    Float64Array.from(centres, (at) => at.north),
  ];
  const squares = new Float64Array(centres.length).fill(Infinity);
  const stationOf = new Int32Array(centres.length);
  const stations: number[] = [];
  for (let next = need.indexOf(Math.max(...need)); next >= 0 && stations.length < count;) {
    const [station, x, y] = [stations.push(next) - 1, east[next], north[next]];
    next = -1;
    for (let patch = 0, worst = 0; patch < squares.length; patch++) {
      const square = (east[patch] - x) ** 2 + (north[patch] - y) ** 2;
      if (square < squares[patch]) {
        squares[patch] = square;
        stationOf[patch] = station;
      }
      if (squares[patch] * need[patch] <= worst) continue;
      worst = squares[patch] * need[patch];
      next = patch;
    }
  }
  return { stations, stationOf };
}
