import { ChartLine, Ruler, Spline } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { FleetOverlay } from '../fleet/fleet-overlay';
import { Ships } from '../fleet/ships';
import { FieldLayer } from '../layers/field-layer';
import { LayerBar } from '../layers/layer-bar';
import { Legend } from '../layers/legend';
import { TrailLayer } from '../layers/trail-layer';
import { useLayer } from '../layers/use-layer';
import { ValuesAt } from '../layers/values-at';
import { useLive, usePicture } from '../live/store';
import { AreaOutline } from '../map/area-outline';
import { CursorReadout } from '../map/cursor-readout';
import { toLngLat } from '../map/geometry';
import { Graticule } from '../map/graticule';
import { MapButtons, ToolButton } from '../map/map-buttons';
import { MapCanvas } from '../map/map-canvas';
import { useMap, useView } from '../map/map-context';
import { Sketch } from '../map/sketch';
import { addPoint, setPoints, toggleTool, useRoom } from './room-state';

export function RoomMap(): ReactNode {
  const area = usePicture(({ campaign }) => campaign.area);
  const layer = useLayer();
  const tool = useRoom(({ draft }) => draft?.tool);
  const isPicking = useRoom(({ draft }) => draft && (draft.tool !== 'order' || draft.type === 'path'));
  const plot = useRoom((room) => room.plot);
  const everything = (): LatLon[] => {
    const { past, live } = useLive.getState();
    return [...area.boundary, ...((past ?? live)?.vehicles.flatMap(({ position }) => position ?? []) ?? [])];
  };
  return (
    <MapCanvas start={area.boundary} onPick={isPicking ? addPoint : undefined}>
      <Graticule />
      <TrailLayer quantity={layer.choice.field.name} scale={layer.readings} />
      <FieldLayer layer={layer} />
      <AreaOutline {...area} />
      <Ships />
      <FleetOverlay />
      <Drawings />
      <Focus />
      <LayerBar choice={layer.choice} />
      <MapButtons everything={everything}>
        <ToolButton
          Icon={Ruler}
          title="Measure"
          isOn={tool === 'measure'}
          onClick={() => toggleTool('measure')}
        />
        <ToolButton
          Icon={Spline}
          title="Draw a section"
          isOn={tool === 'section'}
          onClick={() => toggleTool('section')}
        />
        <ToolButton
          Icon={ChartLine}
          title="Plots"
          isOn={plot !== undefined}
          onClick={() => useRoom.setState({ plot: plot ? undefined : 'series' })}
        />
      </MapButtons>
      <Legend layer={layer} />
      <CursorReadout>{(place) => <ValuesAt place={place} layer={layer} />}</CursorReadout>
    </MapCanvas>
  );
}

function Drawings(): ReactNode {
  const { draft, verdict, section, plot } = useRoom();
  const { points, project } = useView();
  const from = usePicture(
    ({ vehicles }) =>
      vehicles.find(({ name }) => draft?.tool === 'order' && name === draft.vehicle)?.position,
  );
  const tone = verdict && (verdict.safe ? 'good' : 'critical');
  const isFixed = draft?.tool === 'order' && draft.type !== 'path';
  const isSection = plot === 'section' && draft?.tool !== 'section' && section.length > 1;
  const settled = isFixed && from && verdict ? [from, ...verdict.waypoints] : isSection ? section : [];
  return (
    <>
      {settled.length > 0 && (
        <svg className={`overlay sketch ${tone ?? ''}`} aria-hidden>
          <polyline className="casing" points={points(settled)} />
          <polyline points={points(settled)} />
          {settled === section && (
            <text className="label" {...project(section[0])} dy={-8} textAnchor="middle">
              0 m
            </text>
          )}
        </svg>
      )}
      {draft && !isFixed && (
        <Sketch
          places={draft.points}
          onChange={setPoints}
          from={from}
          isClosed={draft.tool === 'keep-out'}
          tone={draft.tool === 'keep-out' ? 'critical' : tone}
        />
      )}
    </>
  );
}

function Focus(): null {
  const map = useMap();
  const focus = useRoom((room) => room.focus);
  useEffect(() => {
    const centre = focus && toLngLat(focus, map.getCenter().lng);
    if (centre && !map.getBounds().contains(centre)) map.easeTo({ center: centre });
  }, [map, focus]);
  return null;
}
