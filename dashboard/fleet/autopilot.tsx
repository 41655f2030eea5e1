import type { ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';

export function Autopilot({ autopilot }: { autopilot: NonNullable<VehicleView['autopilot']> }): ReactNode {
  const { mode, ifLinkDrops, fence } = autopilot;
  return (
    <div className="stack tight">
      <span>
        Autopilot: <strong>{mode}</strong>
      </span>
      {ifLinkDrops && <small>{ifLinkDrops}</small>}
      {fence && <small>{fence}</small>}
    </div>
  );
}
