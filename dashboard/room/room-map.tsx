import { ChartLine, Ruler, Spline, Target } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import useSWR from 'swr';
import type { ChartView } from '#lib/api/room-views';
import type { LatLon } from '#lib/core/geo/point';
import { useMayAct } from '../commanding/authority';
import { FleetOverlay } from '../fleet/fleet-overlay';
import { Ships } from '../fleet/ships';
import { FieldLayer } from '../layers/field-layer';
import { LayerBar } from '../layers/layer-bar';
import { Legend } from '../layers/legend';
import { TrailLayer } from '../layers/trail-layer';
import type { Layer } from '../layers/use-layer';
import { ValuesAt } from '../layers/values-at';
import { useLive, usePicture } from '../live/store';
import { AreaOutline } from '../map/area-outline';
import { CursorReadout } from '../map/cursor-readout';
import { toLngLat } from '../map/geometry';
import { Graticule } from '../map/graticule';
import { MapButtons, ToolButton } from '../map/map-buttons';
import { MapCanvas } from '../map/map-canvas';
import { useMap, useView } from '../map/map-context';
import { SeaChart } from '../map/sea-chart';
import { Sketch } from '../map/sketch';
import { RegionOutlines } from '../progress/regions';
import { get } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { addPoint, POINTS_NEEDED, setPoints, toggleTool, useRoom } from './room-state';

export function RoomMap({ layer }: { layer: Layer }): ReactNode {
  const { area, revision } = usePicture(({ campaign }) => campaign);
  const path = usePath()('chart');
  const chart = useSWR<ChartView, Error>([path, revision], () => get(path), { keepPreviousData: true }).data;
  const tool = useRoom(({ draft }) => draft?.tool);
  const isPicking = useRoom(({ draft }) => draft && (draft.tool !== 'order' || draft.type in POINTS_NEEDED));
  const plot = useRoom((room) => room.plot);
  const mayAct = useMayAct();
  const everything = (): LatLon[] => {
    const { past, live } = useLive.getState();
    return [...area.boundary, ...((past ?? live)?.vehicles.flatMap(({ position }) => position ?? []) ?? [])];
  };
  return (
    <MapCanvas start={area.boundary} onPick={isPicking ? addPoint : undefined} isStillAtFirst>
      <Graticule />
      <TrailLayer quantity={layer.choice.field.name} scale={layer.readings} />
      <FieldLayer area={area} shown={layer.shown} view={layer.view} />
      <AreaOutline {...area} />
      {chart && <SeaChart chart={chart} />}
      <RegionOutlines />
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
        {mayAct && (
          <ToolButton
            Icon={Target}
            title="Draw a region of interest"
            isOn={tool === 'region'}
            onClick={() => toggleTool('region')}
          />
        )}
        <ToolButton
          Icon={ChartLine}
          title="Plots"
          isOn={plot !== undefined}
          onClick={() => useRoom.setState({ plot: plot ? undefined : 'series' })}
        />
      </MapButtons>
      <Legend layer={layer} chart={chart} />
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
  const order = draft?.tool === 'order' ? draft.type : undefined;
  const isSpelt = order !== undefined && order !== 'path';
  const isSection = plot === 'section' && draft?.tool !== 'section' && section.length > 1;
  const settled = isSpelt && from && verdict ? [from, ...verdict.waypoints] : isSection ? section : [];
  return (
    <>
      {settled.length > 0 && (
        <svg
          className={`overlay sketch ${tone ?? ''}`}
          role="img"
          aria-label={isSpelt ? 'Preview of the order' : 'Line of the section'}
        >
          <polyline className="casing" points={points(settled)} />
          <polyline points={points(settled)} />
          {settled === section && (
            <text className="label" {...project(section[0])} dy={-8} textAnchor="middle">
              0 m
            </text>
          )}
        </svg>
      )}
      {draft && (!order || order in POINTS_NEEDED) && (
        <Sketch
          places={draft.points}
          onChange={setPoints}
          from={isSpelt ? null : from}
          isClosed={draft.tool === 'keep-out' || draft.tool === 'region' || order === 'survey'}
          tone={draft.tool === 'keep-out' ? 'critical' : isSpelt ? undefined : tone}
        />
      )}
    </>
  );
}

function Focus(): null {
  const map = useMap();
  const focus = useRoom((room) => room.focus);
  useEffect(() => {
    if (!map || !focus) return;
    const centre = toLngLat(focus, map.getCenter().lng);
    if (!map.getBounds().contains(centre)) map.easeTo({ center: centre });
  }, [map, focus]);
  return null;
}
