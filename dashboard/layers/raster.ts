import { contours } from 'd3-contour';
import { METRES_PER_DEGREE, nearLongitude } from '#lib/core/geo/earth';
import type { LatLon } from '#lib/core/geo/point';
import { DEGREE } from '#lib/core/numerics/scalar';
import { type ColourScale, toImage } from '../charts/colour-maps';
import { fromMercator, toMercator } from '../map/camera';
import { lngLatBounds, toLngLat } from '../map/geometry';

/** Pixels along the longer side, at most, and between nodes, at most. */
const [LONGEST, FINEST] = [640, 8];
/** In node spacings: the sd of the Gaussian that blends them, and its reach. Any narrower and the lattice shows. */
const [BLEND, REACH] = [0.55, 1.8];

export interface Nodes {
  lat: number[];
  lon: number[];
  /** Metres. */
  spacing: number;
}

/** A grid of pixels in the map's projection that just covers an area. */
export class Raster {
  readonly width: number;
  readonly height: number;
  private readonly origin: [number, number];
  private readonly scale: number;
  private readonly pixelsPerMetre: number;
  private readonly outline = new Path2D();

  constructor(
    private readonly boundary: readonly LatLon[],
    spacing: number,
  ) {
    const [west, south, east, north] = lngLatBounds(boundary);
    this.origin = toMercator([west, north]);
    const [across, down] = toMercator([east, south]).map((end, axis) => end - this.origin[axis]);
    const metre = 1 / (360 * METRES_PER_DEGREE * Math.cos(((south + north) / 2) * DEGREE));
    this.scale = Math.min(LONGEST / Math.max(across, down), FINEST / (spacing * metre));
    this.pixelsPerMetre = this.scale * metre;
    [this.width, this.height] = [Math.ceil(across * this.scale), Math.ceil(down * this.scale)];
    for (const corner of boundary) this.outline.lineTo(...this.toPixel(corner));
  }

  /** Clockwise from the north-west. */
  get corners(): [[number, number], [number, number], [number, number], [number, number]] {
    // MapLibre files a picture under the tile at its middle, which must lie within ±180°.
    const middle = nearLongitude(this.toPlace(this.width / 2, 0).lon);
    const at = (x: number, y: number): [number, number] => toLngLat(this.toPlace(x, y), middle);
    return [at(0, 0), at(this.width, 0), at(this.width, this.height), at(0, this.height)];
  }

  /** A value at each pixel, or NaN where no node is near. */
  spread({ lat, lon, spacing }: Nodes, values: readonly number[]): Float32Array {
    const { width, height } = this;
    const [sums, weights] = [new Float32Array(width * height), new Float32Array(width * height)];
    const step = Math.max(1, spacing * this.pixelsPerMetre);
    const profile = (centre: number, size: number): [first: number, weights: number[]] => {
      const first = Math.max(0, Math.floor(centre - REACH * step));
      const count = Math.max(0, Math.min(size, Math.ceil(centre + REACH * step)) - first);
      return [
        first,
        Array.from({ length: count }, (_, k) =>
          Math.exp(-(((first + k + 0.5 - centre) / (BLEND * step)) ** 2) / 2),
        ),
      ];
    };
    values.forEach((value, node) => {
      const [x, y] = this.toPixel({ lat: lat[node], lon: lon[node] });
      const [[left, across], [top, down]] = [profile(x, width), profile(y, height)];
      for (let j = 0; j < down.length; j++) {
        for (let i = 0, at = (top + j) * width + left; i < across.length; i++, at++) {
          sums[at] += across[i] * down[j] * value;
          weights[at] += across[i] * down[j];
        }
      }
    });
    return sums.map((sum, at) => sum / weights[at]);
  }

  /** Enlarged to fit `canvas`, and cut along the boundary. */
  paint(canvas: HTMLCanvasElement, grid: Float32Array, scale: ColourScale): void {
    const { width, height } = this;
    const small = Object.assign(document.createElement('canvas'), { width, height });
    small.getContext('2d', { willReadFrequently: true })?.putImageData(toImage(grid, width, scale), 0, 0);
    const context = canvas.getContext('2d', { willReadFrequently: true });
    context?.reset();
    context?.scale(canvas.width / width, canvas.height / height);
    context?.clip(this.outline);
    context?.drawImage(small, 0, 0);
  }

  /** The lines within the area along which a grid has a value. */
  contour(grid: Float32Array, level: number): LatLon[][] {
    const { width, height } = this;
    const context = document.createElement('canvas').getContext('2d', { willReadFrequently: true });
    return isolines(
      grid,
      width,
      height,
      level,
      (x, y) => context?.isPointInPath(this.outline, x, y) ?? true,
    ).map((line) => line.map(([x, y]) => this.toPlace(x, y)));
  }

  /** The closed outlines of where a grid is at least `level`. */
  rings(grid: Float32Array, level: number): LatLon[][] {
    const values = Array.from(grid, (value) => value || 0);
    const { coordinates } = contours().size([this.width, this.height]).contour(values, level);
    return coordinates.flat().map((ring) => ring.map(([x, y]) => this.toPlace(x, y)));
  }

  private toPixel(place: LatLon): [number, number] {
    const [x, y] = toMercator(toLngLat(place, this.boundary[0].lon));
    return [(x - this.origin[0]) * this.scale, (y - this.origin[1]) * this.scale];
  }

  private toPlace(x: number, y: number): LatLon {
    return fromMercator(this.origin[0] + x / this.scale, this.origin[1] + y / this.scale);
  }
}

/** d3 closes each contour along the edge of the data. Those parts are left out, as is what `isWanted` refuses. */
export function isolines(
  grid: Float32Array,
  width: number,
  height: number,
  level: number,
  isWanted: (x: number, y: number) => boolean = () => true,
): number[][][] {
  const isInterior = (x: number, y: number): boolean =>
    x >= 1 &&
    y >= 1 &&
    x <= width - 1 &&
    y <= height - 1 &&
    [-0.6, 0.6].every((dx) =>
      [-0.6, 0.6].every((dy) => !Number.isNaN(grid[Math.floor(y + dy) * width + Math.floor(x + dx)])),
    );
  const lines: number[][][] = [];
  for (const ring of contours().size([width, height]).contour(Array.from(grid), level).coordinates.flat()) {
    lines.push([]);
    for (const [x, y] of ring) {
      if (isInterior(x, y) && isWanted(x, y)) lines.at(-1)?.push([x, y]);
      else if (lines.at(-1)?.length) lines.push([]);
    }
  }
  return lines.filter((line) => line.length > 1);
}
