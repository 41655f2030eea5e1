import type { KeyboardEvent, ReactNode } from 'react';
import { AlarmList } from '../alarms/alarm-list';
import { isOpen } from '../alarms/open-alarms';
import { OrderPanel } from '../commanding/order-panel';
import { FleetList } from '../fleet/fleet-list';
import { capitalised } from '../format/quantities';
import { usePicture } from '../live/store';
import { Logbook } from '../logbook/logbook';
import { KeepOutPanel } from '../mission/keep-out-panel';
import { MissionPanel } from '../mission/mission-panel';
import { ModelPanel } from '../model/model-panel';
import { LinePanel } from './line-panel';
import { type Tab, useRoom } from './room-state';

const PANELS: Record<Tab, () => ReactNode> = {
  fleet: FleetList,
  alarms: AlarmList,
  logbook: Logbook,
  model: ModelPanel,
  mission: MissionPanel,
};
const TABS = Object.keys(PANELS) as Tab[];

export function SidePanel(): ReactNode {
  const tab = useRoom((room) => room.tab);
  const draft = useRoom((room) => room.draft);
  const alarms = usePicture((picture) => picture.alarms.filter(isOpen).length);
  const proposals = usePicture(
    ({ vehicles }) => vehicles.filter(({ command }) => command?.stage === 'proposed').length,
  );
  const counts: Partial<Record<Tab, [number, string]>> = {
    fleet: [proposals, 'info'],
    alarms: [alarms, 'critical'],
  };
  const Panel = PANELS[tab];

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
      <div className="tabs" role="tablist" aria-label="Panels" onKeyDown={step}>
        {TABS.map((each) => {
          const [count, tone] = counts[each] ?? [0, ''];
          return (
            <button
              key={each}
              role="tab"
              aria-selected={each === tab}
              aria-controls="panel"
              tabIndex={each === tab ? 0 : -1}
              onClick={() => useRoom.setState({ tab: each })}
            >
              {capitalised(each)} {count > 0 && <span className={`badge ${tone}`}>{count}</span>}
            </button>
          );
        })}
      </div>
      <div key={tab} id="panel" className="panel" role="tabpanel" aria-label={capitalised(tab)} tabIndex={0}>
        <Panel />
      </div>
    </div>
  );
}
