import { type ReactNode, useEffect, useEffectEvent } from 'react';
import type { DraftView } from '#lib/api/room-views';
import type { LatLon } from '#lib/core/geo/point';
import { AreaOutline } from '../map/area-outline';
import { CursorReadout } from '../map/cursor-readout';
import { toLngLat } from '../map/geometry';
import { Graticule } from '../map/graticule';
import { MapButtons } from '../map/map-buttons';
import { MapCanvas } from '../map/map-canvas';
import { fitTo, useMap, useView } from '../map/map-context';
import { readPosition } from '../map/point-list';
import { SeaChart } from '../map/sea-chart';
import { Sketch } from '../map/sketch';
import { Form } from '../ui/form';
import { setCorners } from './area-step';
import type { CampaignFile } from './campaign-file';
import { PriorPreview } from './prior-preview';
import { useSetup } from './setup-state';

const WORLD = [
  { lat: -60, lon: -90 },
  { lat: 75, lon: 89 },
];

export function SetupMap({ file, draft }: { file: CampaignFile; draft: DraftView | undefined }): ReactNode {
  const { area, chart, priors = [] } = draft ?? {};
  const drawing = useSetup((setup) => setup.drawing);
  return (
    <MapCanvas
      start={WORLD}
      onPick={drawing ? (corner) => setCorners([...drawing.corners, corner]) : undefined}
    >
      <Graticule />
      {area && priors.length > 0 && <PriorPreview priors={priors} boundary={area.boundary} />}
      {area && <AreaOutline {...area} />}
      {chart && <SeaChart chart={chart} />}
      <Starts file={file} />
      {drawing && (
        <Sketch
          places={drawing.corners}
          onChange={setCorners}
          isClosed
          tone={drawing.part === 'keepOut' ? 'critical' : undefined}
        />
      )}
      <Finder boundary={area?.boundary} corners={drawing?.corners ?? []} />
      <MapButtons everything={() => area?.boundary ?? WORLD} />
      <CursorReadout />
    </MapCanvas>
  );
}

function Starts({ file: { vehicles = [] } }: { file: CampaignFile }): ReactNode {
  const { project } = useView();
  return (
    <svg className="overlay starts" aria-hidden>
      {vehicles.map(({ name, start }, k) => {
        if (!start || ![start.lat, start.lon].every(Number.isFinite)) return null;
        const { x, y } = project(start);
        return (
          <g key={k}>
            <circle cx={x} cy={y} r={5} />
            <text className="label" x={x + 9} y={y + 4}>
              {name}
            </text>
          </g>
        );
      })}
    </svg>
  );
}

/** Brings a new area or a typed corner into view, and goes to a typed position. */
function Finder({ boundary, corners }: { boundary: LatLon[] | undefined; corners: LatLon[] }): ReactNode {
  const map = useMap();
  const outline = JSON.stringify(boundary);
  const frame = useEffectEvent(() => map && boundary && fitTo(map, boundary));
  useEffect(() => frame(), [map, outline]);
  const follow = useEffectEvent(() => {
    if (!map) return;
    const isHidden = corners.some(
      (corner) => !map.getBounds().contains(toLngLat(corner, map.getCenter().lng)),
    );
    if (isHidden && corners.length > 1) fitTo(map, corners);
    else if (isHidden) map.setCenter(toLngLat(corners[0], 0));
  });
  useEffect(() => follow(), [map, corners.length]);
  if (!map) return null;
  return (
    <Form
      className="floating finder inline-form secondary"
      action="Go there"
      submit={({ position }) => map.jumpTo({ center: toLngLat(readPosition(position), 0), zoom: 13 })}
    >
      <input
        name="position"
        className="grow"
        aria-label="Position to move the map to"
        placeholder="63 27.07 N 10 18.42 E"
        required
      />
    </Form>
  );
}
