import { type LucideIcon, Minus, Plus, Scan } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LatLon } from '#lib/core/geo/point';
import { fitTo, useMap } from './map-context';

export function ToolButton({
  Icon,
  title,
  isOn,
  onClick,
}: {
  Icon: LucideIcon;
  title: string;
  isOn?: boolean;
  onClick: () => void;
}): ReactNode {
  return (
    <button
      type="button"
      className="quiet icon"
      title={title}
      aria-label={title}
      aria-pressed={isOn}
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
        <ToolButton Icon={Plus} title="Zoom in" onClick={() => map.zoomIn()} />
        <ToolButton Icon={Minus} title="Zoom out" onClick={() => map.zoomOut()} />
        <ToolButton Icon={Scan} title="Show everything" onClick={() => fitTo(map, everything())} />
      </div>
      {children && <div className="floating">{children}</div>}
    </div>
  );
}
