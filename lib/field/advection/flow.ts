import type { Lattice } from '#lib/core/geo/lattice';
import { bearingOf, inner, moved, type Point } from '#lib/core/geo/point';
import { withScratch } from '#lib/core/numerics/arena';
import { BandMatrix } from '#lib/core/numerics/band-matrix';
import { clamp, lerp } from '#lib/core/numerics/scalar';
import { type Advection, SIDES } from './advection.js';

/** Makes the pressure equation solvable in a closed basin. */
const RIDGE = 1e-10;

/** A side of a cell that water can cross. With no `to`, it is on an open edge of the map. */
export interface Face {
  from: number;
  to: number | undefined;
  normal: Point;
}

/**
 * The current across each face. Its divergent part is taken out: each layer is modelled alone, so converging water
 * would pile the field up where in the sea it sinks. What is left conserves mass and makes no new extremes.
 */
export class Flow {
  readonly faces: Face[];
  /** A face's length over its cell's area. */
  readonly exposure: number;
  private readonly speeds = new Map<number, Float64Array>();

  constructor(
    private readonly settings: Advection,
    private readonly lattice: Lattice,
  ) {
    const { spacing } = lattice.shape;
    const steps = lattice.steps.filter(({ east, north }) => Math.hypot(east, north) < 1.01 * spacing);
    const { isLand } = settings.currents;
    const isDry = lattice.columns.map(isLand);
    this.exposure = 4 / steps.length / spacing;
    this.faces = lattice.nodes.flatMap((node, from) =>
      steps.flatMap((step): Face[] => {
        const beyond = moved(node, step, 1);
        const to = lattice.cellAt({ ...beyond, depth: node.depth }).node;
        const side = SIDES[(4 + Math.round(bearingOf(step) / 90)) % 4];
        const isOpen =
          to === undefined
            ? settings.inflow.includes(side) && !isLand(beyond)
            : to > from && !isDry[to % isDry.length];
        const normal = { east: step.east / spacing, north: step.north / spacing };
        return isOpen && !isDry[from % isDry.length] ? [{ from, to, normal }] : [];
      }),
    );
  }

  /** Metres a second out of each face's `from`. Before and after the currents' times, the nearest step holds. */
  speedsAt(time: number): Float64Array {
    const { times } = this.settings.currents;
    if (times.length < 2) return this.speedsOf(0);
    const step = clamp(
      times.findLastIndex((start) => start <= time),
      0,
      times.length - 2,
    );
    const share = clamp((time - times[step]) / (times[step + 1] - times[step]), 0, 1);
    const next = this.speedsOf(step + 1);
    return this.speedsOf(step).map((speed, face) => lerp(speed, next[face], share));
  }

  private speedsOf(step: number): Float64Array {
    const { nodes, shape } = this.lattice;
    const currentAt = this.settings.currents.steps[step];
    const speeds =
      this.speeds.get(step) ??
      this.withoutDivergence(
        Float64Array.from(this.faces, ({ from, normal }) =>
          inner(
            normal,
            currentAt({ ...moved(nodes[from], normal, shape.spacing / 2), depth: nodes[from].depth }),
          ),
        ),
      );
    this.speeds.set(step, speeds);
    return speeds;
  }

  /** u − ∇p, where ∇²p = ∇·u and p is 0 beyond open edges. */
  private withoutDivergence(speeds: Float64Array): Float64Array {
    const { faces } = this;
    const size = this.lattice.nodes.length;
    return withScratch((scratch) => {
      const laplacian = new BandMatrix(
        scratch,
        size,
        faces.reduce((band, { from, to = from }) => Math.max(band, to - from), 1),
      );
      const pressure = scratch.zeros(size);
      for (let node = 0; node < size; node++) laplacian.lower.set(node, node, RIDGE);
      faces.forEach(({ from, to }, face) => {
        laplacian.lower.add(from, from, 1);
        pressure.add(from, 0, speeds[face]);
        if (to === undefined) return;
        laplacian.lower.add(to, to, 1);
        laplacian.lower.add(to, from, -1);
        pressure.add(to, 0, -speeds[face]);
      });
      laplacian.factor().solve(pressure);
      return Float64Array.from(
        faces,
        ({ from, to }, face) => speeds[face] - pressure.get(from) + (to === undefined ? 0 : pressure.get(to)),
      );
    });
  }
}
