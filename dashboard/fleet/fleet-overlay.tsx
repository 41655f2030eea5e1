import { type CSSProperties, memo, type ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';
import type { LatLon } from '#lib/core/geo/point';
import { platformColour } from '#lib/results/figures/colours';
import { SHOWN_CANDIDATES } from '../commanding/candidates';
import { duration } from '../format/time';
import { usePicture, usePictureTime, useVehicleNames } from '../live/store';
import { useView } from '../map/map-context';
import { selectVehicle, useRoom } from '../room/room-state';
import { VehicleSymbol } from './vehicle-symbol';
import { type Whereabouts, whereaboutsOf } from './whereabouts';

/** A tour may cover the whole budget. Only its start is likely to be flown as it stands. */
const TOUR_POINTS = 10;

export function FleetOverlay(): ReactNode {
  const vehicles = usePicture((picture) => picture.vehicles);
  const names = useVehicleNames();
  const selected = useRoom((room) => room.selected);
  return vehicles.map((vehicle) => (
    <OnMap
      key={vehicle.name}
      vehicle={vehicle}
      colour={platformColour(vehicle.name, names)}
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
  const { name, kind, position, command, drift } = vehicle;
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
        {decision &&
          line(
            'tour',
            [...(command?.waypoints.slice(-1) ?? []), ...decision.tour.slice(0, TOUR_POINTS)],
            'Intended tour',
          )}
        {decision?.candidates.slice(0, SHOWN_CANDIDATES).map(({ waypoints }, k) => (
          <g key={k} className="candidate" aria-hidden>
            <polyline points={points(isWaiting ? [planEnd, ...waypoints] : waypoints)} />
          </g>
        ))}
        {decision && <CandidateLabels candidates={decision.candidates.slice(0, SHOWN_CANDIDATES)} />}
        {drift &&
          certainty !== 'stale' &&
          (drift.leavesIn !== null || Math.hypot(project(drift.to).x - x, project(drift.to).y - y) > 20) && (
            <g
              className={drift.leavesIn === null ? 'drift' : 'drift leaving'}
              role="img"
              aria-label={`Drift of ${name}`}
            >
              <polyline className="casing" points={points([position, drift.to])} />
              <polyline points={points([position, drift.to])} />
              <path
                d="M-6 7 0-5 6 7z"
                transform={`translate(${project(drift.to).x} ${project(drift.to).y}) rotate(${drift.course})`}
              />
              <text className="label" {...project(drift.to)} dx={10} dy={20}>
                {drift.leavesIn === null
                  ? 'Drift in 3 min'
                  : `Leaves safe water in ${duration(drift.leavesIn)}`}
              </text>
            </g>
          )}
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

/** Pixels. Candidates that end closer together, as those that differ only in depth do, share a label. */
const LABEL_ROOM = 16;

function CandidateLabels({ candidates }: { candidates: { waypoints: LatLon[] }[] }): ReactNode {
  const { project } = useView();
  const labels: { x: number; y: number; numbers: number[] }[] = [];
  for (const [k, { waypoints }] of candidates.entries()) {
    if (waypoints.length === 0) continue;
    const { x, y } = project(waypoints[waypoints.length - 1]);
    const near = labels.find((label) => Math.hypot(label.x - x, label.y - y) < LABEL_ROOM);
    if (near) near.numbers.push(k + 1);
    else labels.push({ x, y, numbers: [k + 1] });
  }
  return labels.map(({ x, y, numbers }) => (
    <text key={numbers[0]} className="label candidate-label" x={x + 6} y={y - 6}>
      {numbers.join(', ')}
    </text>
  ));
}

function remarkOn({ certainty, age }: Whereabouts, depth: number): string | undefined {
  return {
    fixed: undefined,
    reckoned: `estimated, ${depth.toFixed(1)} m`,
    projected: 'estimated',
    stale: `${duration(age)} old`,
  }[certainty];
}
