import type { Lattice } from '#lib/core/geo/lattice';
import type { Position } from '#lib/core/geo/point';
import { entryOf } from '#lib/core/maps';
import { evenSample } from '#lib/core/numerics/even-sample';
import type { Surface } from '../place.js';

/** What terms are built from: F − F̄, and ∇F per metre. */
export type ForecastAt = Record<'anomaly' | 'slopeEast' | 'slopeNorth' | 'slopeDown', number>;
export type Forecast = Record<keyof ForecastAt, Surface>;

/** The nodes that a mean over the map is taken from. */
const SAMPLES = 2000;

/** The mean and sd of a surface over the map. */
export function spreadOver(lattice: Lattice, surface: Surface): { mean: number; sd: number } {
  const values = evenSample(lattice.nodes, SAMPLES).map((node) => surface(node));
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length;
  return { mean, sd: Math.hypot(...values.map((value) => value - mean)) / Math.sqrt(values.length) };
}

/** Slopes are central differences over one spacing, or half a layer. A prior from a file is slow to ask, so the answers are kept. */
export function forecastOf(prior: Surface, lattice: Lattice): Forecast {
  const { spacing, depths } = lattice.shape;
  const half = (depths[depths.length - 1] - depths[0]) / (2 * depths.length - 2) || 0.5;
  const level = spreadOver(lattice, prior).mean;
  const [byPlace, byNode] = [new WeakMap<Position, ForecastAt>(), new Map<number, ForecastAt>()];
  const measure = ({ east, north, depth }: Position): ForecastAt => {
    const near = (x: number, y: number, z = 0): number =>
      prior({ east: east + x * spacing, north: north + y * spacing, depth: depth + z * half });
    return {
      anomaly: near(0, 0) - level,
      slopeEast: (near(1, 0) - near(-1, 0)) / (2 * spacing),
      slopeNorth: (near(0, 1) - near(0, -1)) / (2 * spacing),
      slopeDown: (near(0, 0, 1) - near(0, 0, -1)) / (2 * half),
    };
  };
  const at = (place: Position): ForecastAt =>
    entryOf(byPlace, place, () => {
      const node = lattice.nodeAt(place);
      return node === undefined ? measure(place) : entryOf(byNode, node, () => measure(lattice.nodes[node]));
    });
  return {
    anomaly: (place) => at(place).anomaly,
    slopeEast: (place) => at(place).slopeEast,
    slopeNorth: (place) => at(place).slopeNorth,
    slopeDown: (place) => at(place).slopeDown,
  };
}
