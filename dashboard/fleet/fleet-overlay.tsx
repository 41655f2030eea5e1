import { type CSSProperties, memo, type ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';
import type { LatLon } from '#lib/core/geo/point';
import { categoryColour } from '../charts/colour-maps';
import { SHOWN_CANDIDATES } from '../commanding/candidates';
import { duration } from '../format/time';
import { usePicture, usePictureTime } from '../live/store';
import { useView } from '../map/map-context';
import { selectVehicle, useRoom } from '../room/room-state';
import { VehicleSymbol } from './vehicle-symbol';
import { type Whereabouts, whereaboutsOf } from './whereabouts';

/** A tour may cover the whole budget. Only its start is likely to be flown as it stands. */
const TOUR_POINTS = 10;

export function FleetOverlay(): ReactNode {
  const vehicles = usePicture((picture) => picture.vehicles);
  const selected = useRoom((room) => room.selected);
  return vehicles.map((vehicle, index) => (
    <OnMap
      key={vehicle.name}
      vehicle={vehicle}
      colour={categoryColour(index)}
      isSelected={vehicle.name === selected}
    />
  ));
}

const OnMap = memo(function OnMap({
  vehicle,
  colour,
  isSelected,
}: {
  vehicle: VehicleView;
  colour: string;
  isSelected: boolean;
}): ReactNode {
  const { name, kind, position, command } = vehicle;
  const { project, points } = useView();
  const where = whereaboutsOf(
    vehicle,
    usePictureTime(),
    usePicture(({ campaign }) => campaign.pace),
  );
  if (!where || !position) return null;

  const { place, ahead, certainty } = where;
  const isWaiting = command && ['proposed', 'approved', 'queued'].includes(command.stage);
  const planEnd = vehicle.ahead.at(-1) ?? position;
  const decision =
    (isSelected || command?.stage === 'proposed') && vehicle.control !== 'manual'
      ? command?.decision
      : undefined;
  const line = (className: string, path: LatLon[], label: string): ReactNode =>
    path.length > 1 && (
      <g className={className} role="img" aria-label={`${label} of ${name}`}>
        <polyline className="casing" points={points(path)} />
        <polyline points={points(path)} />
        {className !== 'tour' && (
          <circle r={4} cx={project(path[path.length - 1]).x} cy={project(path[path.length - 1]).y} />
        )}
      </g>
    );
  const { x, y } = project(place);
  const style = { '--own': colour } as CSSProperties;
  return (
    <>
      <svg className="overlay plans" style={style}>
        {decision && isSelected && line('tour', decision.tour.slice(0, TOUR_POINTS), 'Intended tour')}
        {decision?.candidates.slice(0, SHOWN_CANDIDATES).map(({ waypoints }, k) => (
          <g key={k} className="candidate" aria-hidden>
            <polyline points={points(isWaiting ? [planEnd, ...waypoints] : waypoints)} />
            {waypoints.length > 0 && isFirstAt(decision.candidates, k) && (
              <text className="label" {...project(waypoints[waypoints.length - 1])} dx={6} dy={-6}>
                {k + 1}
              </text>
            )}
          </g>
        ))}
        {certainty === 'projected' && (
          <g className="since-fix" aria-hidden>
            <polyline
              points={points([
                position,
                ...vehicle.ahead.slice(0, vehicle.ahead.length - ahead.length),
                place,
              ])}
            />
            <circle r={3} cx={project(position).x} cy={project(position).y} />
          </g>
        )}
        {line('plan', [place, ...ahead], 'Plan')}
        {isWaiting && line('proposed', [planEnd, ...command.waypoints], 'Proposed path')}
      </svg>
      <button
        className={`vehicle ${certainty}`}
        style={{ ...style, left: x, top: y }}
        aria-label={`${name} ${remarkOn(where, position.depth) ?? 'fixed'}, on the map`}
        aria-pressed={isSelected}
        data-time={position.time}
        onClick={() => selectVehicle(isSelected ? undefined : name)}
      >
        <VehicleSymbol kind={kind} heading={where.heading} />
        <span>
          {name} <small>{remarkOn(where, position.depth)}</small>
        </span>
      </button>
    </>
  );
});

/** Candidates that differ only in depth end at one place on the map, which the best of them labels. */
function isFirstAt(candidates: { waypoints: LatLon[] }[], k: number): boolean {
  const end = ({ waypoints }: { waypoints: LatLon[] }): string =>
    [waypoints.at(-1)?.lat, waypoints.at(-1)?.lon].map((degrees) => degrees?.toFixed(5)).join();
  return candidates.findIndex((other) => end(other) === end(candidates[k])) === k;
}

function remarkOn({ certainty, age }: Whereabouts, depth: number): string | undefined {
  return {
    fixed: undefined,
    reckoned: `estimated, ${depth.toFixed(1)} m`,
    projected: 'estimated',
    stale: `${duration(age)} old`,
  }[certainty];
}
