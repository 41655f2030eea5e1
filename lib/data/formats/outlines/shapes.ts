import type { GeoPosition } from '#lib/core/geo/point';
import { InputError } from '#lib/core/input-error';
import type { Contents, Polygon } from '../data-file.js';
import { summarizePlaces } from '../summary.js';

/** Collects the polygons and lines of a map file. A line that ends where it starts is a polygon too. */
export class Shapes {
  private readonly polygons: Polygon[] = [];
  private readonly lines: { name: string; points: GeoPosition[] }[] = [];
  private readonly points: GeoPosition[][] = [];

  constructor(private readonly file: string) {}

  get isEmpty(): boolean {
    return this.points.length === 0;
  }

  addPolygon(rings: readonly number[][][]): void {
    const [outer = [], ...holes] = rings.map((ring) => this.toPlaces(ring));
    this.polygons.push({ outer, holes });
  }

  addLine(name: string | undefined, coordinates: readonly number[][]): void {
    const points = this.toPlaces(coordinates);
    const [first, last] = [points.at(0), points.at(-1)];
    if (points.length > 3 && first?.lat === last?.lat && first?.lon === last?.lon)
      this.polygons.push({ outer: points, holes: [] });
    this.lines.push({ name: name ?? `line ${this.lines.length + 1}`, points });
  }

  contents(format: string): Contents {
    if (this.isEmpty)
      throw new InputError(`${this.file} has no polygon and no line. Draw one, and export it again.`);
    return {
      format,
      polygons: () => this.polygons,
      paths: this.lines.map(({ name, points }) => ({ name, waypoints: () => points })),
      summary: () => ({ variables: summarizePlaces(this.points.flat()) }),
    };
  }

  /** Both formats put longitude first, and count height upwards. */
  private toPlaces(coordinates: readonly number[][]): GeoPosition[] {
    const places = coordinates.map(([lon, lat, height = 0], k) => {
      if (Math.abs(lat) <= 90 && Math.abs(lon) <= 360) return { lat, lon, depth: Math.max(0, -height || 0) };
      throw new InputError(
        `${this.file}, shape ${this.polygons.length + this.lines.length + 1}: point ${k + 1} is ${lon}, ${lat}. Give WGS84 degrees with the longitude first.`,
      );
    });
    this.points.push(places);
    return places;
  }
}
