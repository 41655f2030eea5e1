import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Layer } from '../layers/use-layer';
import { ToolButton } from '../map/map-buttons';
import { type Plot, useRoom } from '../room/room-state';
import { Segmented } from '../ui/segmented';
import { Curtains } from './curtain';
import { Profile, TimeSeries } from './reading-plots';
import { Section } from './section';

const PLOTS: Record<Plot, (props: { layer: Layer }) => ReactNode> = {
  series: TimeSeries,
  profile: Profile,
  curtain: Curtains,
  section: Section,
};

export function PlotDock({ layer }: { layer: Layer }): ReactNode {
  const plot = useRoom((room) => room.plot);
  if (!plot) return null;
  const Shown = PLOTS[plot];
  return (
    <section className="dock" aria-label="Plots">
      <div className="heading">
        <Segmented
          label="Plot"
          value={plot}
          options={{
            series: 'Time series',
            profile: 'Depth profile',
            curtain: 'Curtain',
            section: 'Section',
          }}
          onChange={(chosen) => useRoom.setState({ plot: chosen })}
        />
        <ToolButton Icon={X} title="Close the plots" onClick={() => useRoom.setState({ plot: undefined })} />
      </div>
      <div className="dock-body">
        <Shown layer={layer} />
      </div>
    </section>
  );
}
