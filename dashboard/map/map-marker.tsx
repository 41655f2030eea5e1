import { type Map as MapLibre, Marker } from 'maplibre-gl';
import { type ReactNode, useEffect, useState } from 'react';
import { createPortal } from 'react-dom';

/** Pins its children to a place on the map. */
export function MapMarker({
  map,
  at: [lon, lat],
  children,
}: {
  map: MapLibre;
  at: [number, number];
  children: ReactNode;
}): ReactNode {
  const [marker] = useState(() =>
    new Marker({ element: document.createElement('div') }).setLngLat([lon, lat]),
  );
  useEffect(() => {
    marker.addTo(map);
    return () => void marker.remove();
  }, [marker, map]);
  useEffect(() => void marker.setLngLat([lon, lat]), [marker, lon, lat]);
  return createPortal(children, marker.getElement());
}
