import { LocateFixed } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { FixView } from '#lib/api/views';
import type { LatLon } from '#lib/core/geo/point';
import { formatPosition } from '../format/position';
import { bearing, length } from '../format/quantities';
import { recentTime } from '../format/time';
import { legBetween } from '../map/geometry';
import { ToolButton } from '../map/map-buttons';
import { usePreferences } from '../session/preferences';
import { CopyButton } from '../ui/copy-button';

/** What a boat crew needs to find a vehicle. It is the reported position, never our estimate. */
export function LastPosition({ position }: { position: FixView }): ReactNode {
  const { heading, speed, time } = position;
  const text = formatPosition(
    position,
    usePreferences(({ notation }) => notation),
  );
  const [isLocating, setIsLocating] = useState(false);
  return (
    <div>
      <div className="row">
        <strong className="grow position">{text}</strong>
        <CopyButton label="Copy the position" text={text} />
        {isSecureContext && (
          <ToolButton
            Icon={LocateFixed}
            title="Range and bearing from me"
            isOn={isLocating}
            onClick={() => setIsLocating(!isLocating)}
          />
        )}
      </div>
      <small>
        {[
          `${recentTime(time)} by its clock`,
          heading === null ? [] : `heading ${bearing(heading)}`,
          speed === null ? [] : `${speed.toFixed(1)} m/s`,
        ]
          .flat()
          .join(' · ')}
      </small>
      {isLocating && <FromMe to={position} />}
    </div>
  );
}

/** The user's own position stays in their browser. */
function FromMe({ to }: { to: LatLon }): ReactNode {
  const [me, setMe] = useState<LatLon | string>('Finding your position…');
  useEffect(() => {
    const watch = navigator.geolocation.watchPosition(
      ({ coords }) => setMe({ lat: coords.latitude, lon: coords.longitude }),
      ({ message }) => setMe(`This device gave no position: ${message}`),
      { enableHighAccuracy: true },
    );
    return () => navigator.geolocation.clearWatch(watch);
  }, []);
  if (typeof me === 'string') return <p className="note plain">{me}</p>;
  const { metres, degrees } = legBetween(me, to);
  return (
    <p className="note info position">
      {length(metres)} from you, bearing {bearing(degrees)} true
    </p>
  );
}
