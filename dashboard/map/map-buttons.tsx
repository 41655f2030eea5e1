import { type LucideIcon, Minus, Plus, Scan } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { fitTo, useMap } from './map-context';

export function ToolButton({
  Icon,
  title,
  isOn,
  disabled,
  onClick,
}: {
  Icon: LucideIcon;
  title: string;
  isOn?: boolean;
  disabled?: boolean;
  onClick: () => void;
}): ReactNode {
  return (
    <button
      type="button"
      className="quiet icon"
      title={title}
      aria-label={title}
      aria-pressed={isOn}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon />
    </button>
  );
}

/** `everything` gives the places that must all be in view. */
export function MapButtons({
  everything,
  children,
}: {
  everything: () => LatLon[];
  children?: ReactNode;
}): ReactNode {
  const map = useMap();
  return (
    <div className="map-buttons">
      <div className="floating">
        <ToolButton Icon={Plus} title="Zoom in" disabled={!map} onClick={() => map?.zoomIn()} />
        <ToolButton Icon={Minus} title="Zoom out" disabled={!map} onClick={() => map?.zoomOut()} />
        <ToolButton
          Icon={Scan}
          title="Show everything"
          disabled={!map}
          onClick={() => map && fitTo(map, everything())}
        />
      </div>
      {children && <div className="floating">{children}</div>}
    </div>
  );
}
