/** WGS84 degrees. */
export interface LatLon {
  lat: number;
  lon: number;
}

export interface GeoPosition extends LatLon {
  depth: number;
}

/** Metres in a campaign's local frame. */
export interface Point {
  east: number;
  north: number;
}

/** Depth is positive down. */
export interface Position extends Point {
  depth: number;
}

/** Horizontal distance, which is also what budgets count. */
export function distance(a: Point, b: Point): number {
  const east = a.east - b.east;
  const north = a.north - b.north;
  return Math.sqrt(east * east + north * north);
}

export function pathLength(from: Point, path: readonly Point[]): number {
  return path.reduce((sum, point, k) => sum + distance(k === 0 ? from : path[k - 1], point), 0);
}

export function pointBetween(a: Point, b: Point, fraction: number): Point {
  return { east: a.east + (b.east - a.east) * fraction, north: a.north + (b.north - a.north) * fraction };
}

export function positionBetween(a: Position, b: Position, fraction: number): Position {
  return { ...pointBetween(a, b, fraction), depth: a.depth + (b.depth - a.depth) * fraction };
}

export function vectorTo(from: Point, to: Point): Point {
  return { east: to.east - from.east, north: to.north - from.north };
}

export function moved(point: Point, direction: Point, times: number): Point {
  return { east: point.east + direction.east * times, north: point.north + direction.north * times };
}

/** The unit vector along a bearing in degrees clockwise from north. */
export function towards(bearing: number): Point {
  const angle = (bearing * Math.PI) / 180;
  return { east: Math.sin(angle), north: Math.cos(angle) };
}

/** The reverse of `towards`, within half a turn of north. */
export function bearingOf({ east, north }: Point): number {
  return (Math.atan2(east, north) * 180) / Math.PI;
}

export function inner(a: Point, b: Point): number {
  return a.east * b.east + a.north * b.north;
}

/** Positive when `b` points to the left of `a`. */
export function cross(a: Point, b: Point): number {
  return a.east * b.north - a.north * b.east;
}

export function distanceToSegment(point: Point, a: Point, b: Point): number {
  // Written out, since every check of a leg comes here many times.
  const [east, north] = [b.east - a.east, b.north - a.north];
  const along = (point.east - a.east) * east + (point.north - a.north) * north;
  const fraction = Math.min(1, Math.max(0, along / (east * east + north * north || 1)));
  const x = point.east - (a.east + east * fraction);
  const y = point.north - (a.north + north * fraction);
  return Math.sqrt(x * x + y * y);
}

/** Positive for an anticlockwise ring. */
export function signedArea(ring: readonly Point[]): number {
  return ring.reduce((sum, point, k) => sum + cross(point, ring[(k + 1) % ring.length]), 0) / 2;
}

/** The least and the greatest coordinate of the points along a unit vector. */
export function extentAlong(points: readonly Point[], axis: Point): [number, number] {
  const offsets = points.map((point) => inner(point, axis));
  return [offsets.reduce((a, b) => Math.min(a, b)), offsets.reduce((a, b) => Math.max(a, b))];
}
