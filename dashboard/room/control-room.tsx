import { Waves } from 'lucide-react';
import Link from 'next/link';
import { type ReactNode, useEffect } from 'react';
import { useLayer } from '../layers/use-layer';
import { useLive } from '../live/store';
import { ReplayBar } from '../replay/replay-bar';
import { useHasRole } from '../session/session';
import { useCampaignName } from '../shell/campaign-name';
import { laterPart, loadTheRest } from '../ui/later';
import { Empty, Loading } from '../ui/states';
import { RoomMap } from './room-map';
import { useRoom } from './room-state';
import { Shortcuts } from './shortcuts';
import { SidePanel } from './side-panel';

/** Milliseconds for which the rest of the code waits for the first picture, which may never be whole. */
const PATIENCE = { forModel: 3000, forDrawing: 10_000 };

const PlotDock = laterPart(async () => (await import('../plots/plot-dock')).PlotDock, null);

export function ControlRoom(): ReactNode {
  const name = useCampaignName();
  const isLoaded = useLive(({ live }) => live !== undefined && live.campaign.name === name);
  const mayCreate = useHasRole('operator');
  useEffect(() => () => useRoom.setState(useRoom.getInitialState()), []);

  if (isLoaded) {
    return (
      <main className="room">
        <h1 className="unseen">The control room of {name}</h1>
        <SidePanel />
        <Stage />
        <Shortcuts />
      </main>
    );
  }
  return (
    <main className="page grow">
      {name ? (
        <Loading>Loading {name}…</Loading>
      ) : (
        <Empty Icon={Waves} title="There is no campaign yet">
          {mayCreate ? (
            <Link className="button primary" href="/setup/" prefetch={false}>
              Set one up
            </Link>
          ) : (
            'An operator can set one up.'
          )}
        </Empty>
      )}
    </main>
  );
}

function Stage(): ReactNode {
  const layer = useLayer();
  const isReplay = useLive(({ past }) => past !== undefined);
  const hasPlot = useRoom(({ plot }) => plot !== undefined);
  const patience = layer.view ? PATIENCE.forDrawing : PATIENCE.forModel;
  useEffect(() => {
    const timer = setTimeout(loadTheRest, patience);
    return () => clearTimeout(timer);
  }, [patience]);
  return (
    <div className={isReplay ? 'stage replaying' : 'stage'}>
      <RoomMap layer={layer} />
      {hasPlot && <PlotDock layer={layer} />}
      <ReplayBar />
    </div>
  );
}
