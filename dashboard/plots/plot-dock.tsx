import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { ToolButton } from '../map/map-buttons';
import { type Plot, useRoom } from '../room/room-state';
import { Segmented } from '../ui/segmented';
import { Profile, TimeSeries } from './reading-plots';
import { Section } from './section';

const PLOTS: Record<Plot, () => ReactNode> = { series: TimeSeries, profile: Profile, section: Section };

export function PlotDock(): ReactNode {
  const plot = useRoom((room) => room.plot);
  if (!plot) return null;
  const Shown = PLOTS[plot];
  return (
    <section className="dock" aria-label="Plots">
      <div className="heading">
        <Segmented
          label="Plot"
          value={plot}
          options={{ series: 'Time series', profile: 'Depth profile', section: 'Section' }}
          onChange={(chosen) => useRoom.setState({ plot: chosen })}
        />
        <ToolButton Icon={X} title="Close the plots" onClick={() => useRoom.setState({ plot: undefined })} />
      </div>
      <div className="dock-body">
        <Shown />
      </div>
    </section>
  );
}
