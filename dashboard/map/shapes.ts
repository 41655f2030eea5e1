import type { Feature, FeatureCollection, Geometry, Position } from 'geojson';
import type { CampaignView, FixView, VehicleView } from '#lib/api/views';
import type { Layer } from '../field/layer';
import { vehicleColour } from '../fleet/colours';

interface LatLon {
  lat: number;
  lon: number;
}

const METRES_PER_DEGREE = 111_320;
const UNDER_WAY = ['approved', 'queued', 'sent', 'acknowledged', 'executing'];

const feature = (geometry: Geometry, properties: Feature['properties'] = {}): Feature => ({
  type: 'Feature',
  geometry,
  properties,
});
const collection = (features: Feature[]): FeatureCollection => ({ type: 'FeatureCollection', features });

/** A campaign's GeoJSON. Longitudes run on past ±180°, so that an area across that meridian stays in one piece. */
export class Shapes {
  constructor(private readonly area: CampaignView['area']) {}

  readonly place = ({ lat, lon }: LatLon): [number, number] => [
    lon - 360 * Math.round((lon - this.area.boundary[0].lon) / 360),
    lat,
  ];

  bounds(): [number, number, number, number] {
    const [lons, lats] = [0, 1].map((axis) => this.area.boundary.map((corner) => this.place(corner)[axis]));
    return [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)];
  }

  /** `outside` masks the cells that overhang the boundary. */
  outlines(): FeatureCollection {
    const ring = (corners: LatLon[]): Position[] => [...corners, corners[0]].map(this.place);
    const [west, south, east, north] = this.bounds();
    const [low, high] = [Math.max(-89, south - 1), Math.min(89, north + 1)];
    const surround = [
      [west - 2, low],
      [east + 2, low],
      [east + 2, high],
      [west - 2, high],
      [west - 2, low],
    ];
    return collection([
      feature({ type: 'Polygon', coordinates: [surround, ring(this.area.boundary)] }, { kind: 'outside' }),
      feature({ type: 'LineString', coordinates: ring(this.area.boundary) }, { kind: 'boundary' }),
      ...this.area.keepOut.map((corners) =>
        feature({ type: 'Polygon', coordinates: [ring(corners)] }, { kind: 'keep-out' }),
      ),
    ]);
  }

  /** `scale` enlarges each cell about its node. */
  cells(layer: Layer | undefined, scale: number): FeatureCollection {
    if (!layer) return collection([]);
    const { nodes, cell } = layer.view;
    const [low, high] = layer.range;
    return collection(
      layer.values.map((value, node) => {
        const [lon, lat] = this.place({ lat: nodes.lat[node], lon: nodes.lon[node] });
        const perDegreeEast = METRES_PER_DEGREE * Math.cos((lat * Math.PI) / 180);
        const ring = [...cell, cell[0]].map(({ east, north }) => [
          lon + (scale * east) / perDegreeEast,
          lat + (scale * north) / METRES_PER_DEGREE,
        ]);
        return feature(
          { type: 'Polygon', coordinates: [ring] },
          { node, share: (value - low) / (high - low) },
        );
      }),
    );
  }

  tracks(vehicles: readonly VehicleView[], tracks: ReadonlyMap<string, FixView[]>): FeatureCollection {
    return collection(
      vehicles.map(({ name }, index) =>
        feature(
          { type: 'LineString', coordinates: (tracks.get(name) ?? []).map(this.place) },
          { colour: vehicleColour(index) },
        ),
      ),
    );
  }

  plans(vehicles: readonly VehicleView[]): FeatureCollection {
    return collection(
      vehicles.flatMap((vehicle, index) => {
        const ahead = waypointsAhead(vehicle).map(this.place);
        const colour = vehicleColour(index);
        if (!vehicle.position || ahead.length === 0) return [];
        return [
          feature({ type: 'LineString', coordinates: [this.place(vehicle.position), ...ahead] }, { colour }),
          ...ahead.map((coordinates) => feature({ type: 'Point', coordinates }, { colour })),
        ];
      }),
    );
  }
}

/** What is left of the vehicle's open command, with the next waypoint first. */
export function waypointsAhead({ command, waypoint }: VehicleView): (LatLon & { depth: number })[] {
  const isOpen = command && (command.stage === 'proposed' || UNDER_WAY.includes(command.stage));
  return isOpen ? command.waypoints.slice(waypoint ?? 0) : [];
}
