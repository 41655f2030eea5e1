import type { FeatureCollection } from 'geojson';
import {
  type GeoJSONSource,
  Map as MapLibre,
  NavigationControl,
  ScaleControl,
  setWorkerUrl,
} from 'maplibre-gl';
import { Fragment, type ReactNode, useEffect, useMemo, useRef, useState } from 'react';
import type { CampaignView, FixView, VehicleView } from '#lib/api/views';
import type { Layer } from '../field/layer';
import { vehicleColour } from '../fleet/colours';
import { MapMarker } from './map-marker';
import { colourScale, MAP_STYLE, type SOURCES } from './map-style';
import { Shapes, waypointsAhead } from './shapes';

setWorkerUrl('/maplibre/maplibre-gl-worker.mjs');

interface Props {
  area: CampaignView['area'];
  vehicles: readonly VehicleView[];
  tracks: ReadonlyMap<string, FixView[]>;
  layer: Layer | undefined;
  onHover: (node: number | undefined) => void;
}

export function MapView({ area, vehicles, tracks, layer, onHover }: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<MapLibre>();
  const [hasFailed, setHasFailed] = useState(false);
  const shapes = useMemo(() => new Shapes(area), [area]);
  const [bounds] = useState(() => shapes.bounds());

  useEffect(() => {
    const created = container.current && createMap(container.current, bounds);
    if (!created) return queueMicrotask(() => setHasFailed(true));
    created.on('load', () => setMap(created));
    created.on('mousemove', 'cells', ({ features }) =>
      onHover(features?.at(0)?.properties.node as number | undefined),
    );
    created.on('mouseleave', 'cells', () => onHover(undefined));
    return () => created.remove();
  }, [bounds, onHover]);

  useSource(
    map,
    'outlines',
    useMemo(() => shapes.outlines(), [shapes]),
  );
  // A little overlap hides the seams, and larger cells beneath fill the gaps along the boundary.
  useSource(
    map,
    'cells',
    useMemo(() => shapes.cells(layer, 1.02), [shapes, layer]),
  );
  useSource(
    map,
    'rim',
    useMemo(() => shapes.cells(layer, 2.6), [shapes, layer]),
  );
  useSource(
    map,
    'tracks',
    useMemo(() => shapes.tracks(vehicles, tracks), [shapes, vehicles, tracks]),
  );
  useSource(
    map,
    'plans',
    useMemo(() => shapes.plans(vehicles), [shapes, vehicles]),
  );
  useEffect(() => {
    if (layer)
      for (const id of ['rim', 'cells']) map?.setPaintProperty(id, 'fill-color', colourScale(layer.colours));
  }, [map, layer]);

  if (hasFailed) return <p className="notice">The map needs WebGL, which this browser has turned off.</p>;
  return (
    <div ref={container} className="map">
      {map &&
        vehicles.map((vehicle, index) => {
          const { name, position } = vehicle;
          const next = waypointsAhead(vehicle).at(0);
          const colour = vehicleColour(index);
          return (
            <Fragment key={name}>
              {next && (
                <MapMarker map={map} at={shapes.place(next)}>
                  <div
                    className="next-waypoint"
                    role="img"
                    aria-label={`Next waypoint of ${name}`}
                    style={{ borderColor: colour }}
                  />
                </MapMarker>
              )}
              {position && (
                <MapMarker map={map} at={shapes.place(position)}>
                  <div className="vehicle-marker" role="img" aria-label={`Position of ${name}`}>
                    <svg
                      viewBox="-12 -12 24 24"
                      style={{ rotate: `${position.heading ?? 0}deg`, fill: colour }}
                    >
                      {position.heading === null ? <circle r="6" /> : <path d="M0-10 7 9 0 5-7 9z" />}
                    </svg>
                    <span>{name}</span>
                  </div>
                </MapMarker>
              )}
            </Fragment>
          );
        })}
    </div>
  );
}

/** North stays up, since the markers' headings are drawn from it. */
function createMap(container: HTMLElement, bounds: [number, number, number, number]): MapLibre | undefined {
  try {
    const fixed = { dragRotate: false, touchPitch: false, attributionControl: false } as const;
    const map = new MapLibre({
      container,
      style: MAP_STYLE,
      bounds,
      fitBoundsOptions: { padding: 40 },
      ...fixed,
    });
    map.touchZoomRotate.disableRotation();
    map.keyboard.disableRotation();
    return map
      .addControl(new NavigationControl({ showCompass: false }), 'bottom-right')
      .addControl(new ScaleControl());
  } catch {
    return undefined;
  }
}

function useSource(map: MapLibre | undefined, name: (typeof SOURCES)[number], data: FeatureCollection): void {
  useEffect(() => void map?.getSource<GeoJSONSource>(name)?.setData(data), [map, name, data]);
}
