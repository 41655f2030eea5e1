import { METRES_PER_DEGREE, nearLongitude } from '#lib/core/geo/earth';
import { distanceToSegment, type LatLon, type Point } from '#lib/core/geo/point';
import { DEGREE } from '#lib/core/numerics/scalar';
import { type Block, type Kind, type StoredObservation, storedTime } from '../blocks/block.js';
import type { Head, Stretch } from '../blocks/head.js';
import { boundsOf } from '../formats/bounds.js';
import type { Bounds, Polygon } from '../formats/data-file.js';
import { flagOf } from '../quality/usable-values.js';
import type { Dives } from '../tracks/dives.js';
import { narrowed, type Selection } from './selection.js';

type Range = [number, number];

interface Region {
  /** Longitudes are stored as they came, from −180 to 360, so a region has a box for each turn. */
  boxes: Bounds[];
  holds?: (place: LatLon) => boolean;
}

/** Applies a selection to blocks. With `dives`, positions are corrected first. */
export class Selector {
  /** A reading must lie in a region of each list, and likewise in a range of each list. */
  readonly regions: Region[][];
  readonly times: Range[][];
  readonly depths: Range[][];

  constructor(
    readonly selection: Selection,
    private readonly dives?: Dives,
  ) {
    const { from, to, times, minDepth, maxDepth, depths, bbox, polygon, near } = selection;
    const rangeOf = (low?: number, high?: number): Range[] | undefined =>
      (low ?? high) === undefined ? undefined : [[low ?? -Infinity, high ?? Infinity]];
    this.times = [rangeOf(from, to), times]
      .filter((ranges) => ranges !== undefined)
      .map((ranges) => ranges.map(([first, last]) => [storedTime(first), storedTime(last)]));
    this.depths = [rangeOf(minDepth, maxDepth), depths].filter((ranges) => ranges !== undefined);
    this.regions = [
      bbox && [{ boxes: inEveryTurn(bbox) }],
      polygon?.map(inside),
      near?.paths.map((path) => around(path, near.metres)),
    ].filter((regions) => regions !== undefined);
  }

  takes(variable: string, flag: number): boolean {
    const { selection } = this;
    return (selection.variable?.includes(variable) ?? true) && (selection.flag?.includes(flag) ?? true);
  }

  /** Whether all of a block's readings are within the limits, where they were reported. */
  covers(head: Head): boolean {
    const { platform, first, last, minDepth, maxDepth, south, north, west, east } = head;
    const holdsHead = (box: Bounds): boolean => isInBox(box, south, west) && isInBox(box, north, east);
    return (
      isWithin(this.times, first, last) &&
      isWithin(this.depths, minDepth, maxDepth) &&
      this.regions.every((list) => list.some(({ boxes, holds }) => !holds && boxes.some(holdsHead))) &&
      !this.dives?.mayMove(platform, first, last)
    );
  }

  /** Tells of each reading of a stretch that has a selected value, with its position. */
  each(block: Block, stretch: Stretch, take: (k: number, lat: number, lon: number) => void): void {
    const { variable, flag } = this.selection;
    const isWanted = ({ variables, quality }: Kind): boolean =>
      (!variable && !flag) || variables.some((name) => this.takes(name, flagOf(quality, name)));
    const wanted = block.kinds.map(isWanted);
    const { platform, ordinal, time, depth, kindOf } = block;
    for (let k = 0; k < block.count; k++) {
      if (!wanted[kindOf[k]] || ordinal[k] < stretch.firstOrdinal || ordinal[k] > stretch.lastOrdinal)
        continue;
      if (!isWithin(this.times, time[k], time[k]) || !isWithin(this.depths, depth[k], depth[k])) continue;
      const moved = this.dives?.corrected(platform, { time: time[k], lat: block.lat[k], lon: block.lon[k] });
      const lat = moved ? moved.lat : block.lat[k];
      const lon = moved ? moved.lon : block.lon[k];
      if (this.isInRegions(lat, lon)) take(k, lat, lon);
    }
  }

  /** With only the values that are selected. */
  readings(block: Block, stretch: Stretch): StoredObservation[] {
    const readings: StoredObservation[] = [];
    this.each(block, stretch, (k, lat, lon) => {
      const reading = block.reading(k);
      reading.lat = lat;
      reading.lon = lon;
      readings.push(narrowed(reading, this.selection));
    });
    return readings;
  }

  private isInRegions(lat: number, lon: number): boolean {
    for (const list of this.regions) {
      let isIn = false;
      for (const { boxes, holds } of list)
        for (const box of boxes) isIn ||= isInBox(box, lat, lon) && (holds?.({ lat, lon }) ?? true);
      if (!isIn) return false;
    }
    return true;
  }
}

function isWithin(lists: readonly Range[][], low: number, high: number): boolean {
  for (const ranges of lists) {
    let isIn = false;
    for (const range of ranges) isIn ||= low >= range[0] && high <= range[1];
    if (!isIn) return false;
  }
  return true;
}

function isInBox({ south, north, west, east }: Bounds, lat: number, lon: number): boolean {
  return lat >= south && lat <= north && lon >= west && lon <= east;
}

function inEveryTurn(box: Bounds): Bounds[] {
  return [-360, 0, 360]
    .map((turn) => ({ ...box, west: box.west + turn, east: box.east + turn }))
    .filter(({ west, east }) => west <= 360 && east >= -181);
}

/** Places in metres, on a plane that touches the Earth at `origin`. */
function planeAt(origin: LatLon): (place: LatLon) => Point {
  const across = METRES_PER_DEGREE * Math.max(0.01, Math.cos(origin.lat * DEGREE));
  return ({ lat, lon }) => ({
    east: (nearLongitude(lon, origin.lon) - origin.lon) * across,
    north: (lat - origin.lat) * METRES_PER_DEGREE,
  });
}

function inside({ outer, holes }: Polygon): Region {
  const lons = outer.map(({ lon }) => lon);
  const bounds = { ...boundsOf(outer), west: Math.min(...lons), east: Math.max(...lons) };
  const toPoint = planeAt({ lat: outer[0].lat, lon: (bounds.west + bounds.east) / 2 });
  const [edge, ...gaps] = [outer, ...holes].map((ring) => ring.map(toPoint));
  return {
    boxes: inEveryTurn(bounds),
    holds(place) {
      const point = toPoint(place);
      return isInRing(edge, point) && !gaps.some((gap) => isInRing(gap, point));
    },
  };
}

/** By the crossings of a ray to the east. The ring's own line is inside. */
function isInRing(ring: readonly Point[], point: Point): boolean {
  const { east, north } = point;
  let isIn = false;
  for (let k = 0, a = ring[ring.length - 1]; k < ring.length; a = ring[k++]) {
    const b = ring[k];
    if (north < Math.min(a.north, b.north) || north > Math.max(a.north, b.north)) continue;
    if (distanceToSegment(point, a, b) < 1e-6) return true;
    if (
      a.north > north !== b.north > north &&
      east < a.east + ((north - a.north) * (b.east - a.east)) / (b.north - a.north)
    )
      isIn = !isIn;
  }
  return isIn;
}

function around(path: readonly LatLon[], metres: number): Region {
  const { south, north, west, east } = boundsOf(path);
  const pad = metres / METRES_PER_DEGREE;
  const across = Math.min(180, pad / Math.cos(path[0].lat * DEGREE));
  const toPoint = planeAt(path[0]);
  const points = path.map(toPoint);
  return {
    boxes: inEveryTurn({ south: south - pad, north: north + pad, west: west - across, east: east + across }),
    holds(place) {
      const point = toPoint(place);
      return points.some((end, k) => distanceToSegment(point, points[Math.max(0, k - 1)], end) <= metres);
    },
  };
}
