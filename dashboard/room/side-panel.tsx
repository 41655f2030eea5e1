import type { KeyboardEvent, ReactNode } from 'react';
import { toneOf } from '../attention/queue';
import { QueuePanel } from '../attention/queue-panel';
import { useQueue } from '../attention/use-queue';
import { OrderPanel } from '../commanding/order-panel';
import { FleetList } from '../fleet/fleet-list';
import { KeepOutPanel } from '../mission/keep-out-panel';
import { ProgressGlance } from '../progress/progress-glance';
import { RegionPanel } from '../progress/regions';
import { laterPart } from '../ui/later';
import { LinePanel } from './line-panel';
import { type Tab, useRoom } from './room-state';

const ProgressPanel = laterPart(async () => (await import('../progress/progress-panel')).ProgressPanel);
const Logbook = laterPart(async () => (await import('../logbook/logbook')).Logbook);
const MissionPanel = laterPart(async () => (await import('../mission/mission-panel')).MissionPanel);

const PANELS: Record<Tab, [title: string, panel: (props: object) => ReactNode]> = {
  queue: ['Needs you', QueuePanel],
  fleet: ['Fleet', FleetList],
  progress: ['Progress', ProgressPanel],
  logbook: ['Logbook', Logbook],
  mission: ['Mission', MissionPanel],
};
const TABS = Object.keys(PANELS) as Tab[];

export function SidePanel(): ReactNode {
  const tab = useRoom((room) => room.tab);
  const draft = useRoom((room) => room.draft);
  const [title, Panel] = PANELS[tab];

  const step = ({ key, currentTarget }: KeyboardEvent): void => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    const next = (TABS.indexOf(tab) + (key === 'ArrowLeft' ? TABS.length - 1 : 1)) % TABS.length;
    useRoom.setState({ tab: TABS[next] });
    currentTarget.querySelectorAll('button')[next].focus();
  };

  return (
    <div className="side">
      {draft?.tool === 'order' && <OrderPanel key={draft.vehicle} draft={draft} />}
      {draft?.tool === 'keep-out' && <KeepOutPanel draft={draft} />}
      {(draft?.tool === 'measure' || draft?.tool === 'section') && <LinePanel draft={draft} />}
      {draft?.tool === 'region' && <RegionPanel draft={draft} />}
      {!draft && <ProgressGlance />}
      <div className="tabs" role="tablist" aria-label="Panels" onKeyDown={step}>
        {TABS.map((each) => (
          <button
            key={each}
            role="tab"
            aria-selected={each === tab}
            aria-controls="panel"
            tabIndex={each === tab ? 0 : -1}
            onClick={() => useRoom.setState({ tab: each })}
          >
            {PANELS[each][0]} {each === 'queue' && <QueueCount />}
          </button>
        ))}
      </div>
      <div key={tab} id="panel" className="panel" role="tabpanel" aria-label={title} tabIndex={0}>
        <Panel />
      </div>
    </div>
  );
}

function QueueCount(): ReactNode {
  const { items } = useQueue();
  return items.length > 0 && <span className={`badge ${toneOf(items[0])}`}>{items.length}</span>;
}
