import type { ReactNode } from 'react';
import { SHIP_MEMORY } from '#lib/planning/traffic';
import type { LatLon } from '#lib/core/geo/point';
import { KNOT } from '#lib/core/units';
import { toSeconds } from '../format/time';
import { usePicture, usePictureTime } from '../live/store';
import { travel } from '../map/geometry';
import { useView } from '../map/map-context';

/** Seconds of silence after which a ship fades. */
const FADES = 60;
const ALL_ROUND = Array.from({ length: 37 }, (_, k) => 10 * k);

/** AIS traffic, each ship with the stretch of its course that vehicles keep clear of. */
export function Ships(): ReactNode {
  const ships = usePicture((picture) => picture.ships);
  const lookAhead = usePicture(({ campaign }) => campaign.shipLookAhead) ?? 0;
  const { project, points } = useView();
  const now = usePictureTime();
  return (
    <svg className="overlay ships">
      {ships.map((ship) => {
        const { mmsi, course, isCourseUnknown, speed, time } = ship;
        const reach = (bearing: number): LatLon => travel(ship, bearing, speed * (age + lookAhead));
        const [age, { x, y }] = [now - toSeconds(time), project(ship)];
        return (
          age < SHIP_MEMORY && (
            <g key={mmsi} role="img" aria-label={`Ship ${mmsi}`} opacity={age > FADES ? 0.5 : 1}>
              <polyline
                fill="none"
                points={points(isCourseUnknown ? ALL_ROUND.map(reach) : [ship, reach(course)])}
              />
              <path
                d={speed > 0.2 && !isCourseUnknown ? 'M0-12 6 8H-6z' : 'M0-7 7 0 0 7-7 0z'}
                transform={`translate(${x} ${y}) rotate(${course})`}
              />
              <text className="label" x={x + 12} y={y + 18}>
                {mmsi} · {(speed / KNOT).toFixed(1)} kn
              </text>
            </g>
          )
        );
      })}
    </svg>
  );
}
