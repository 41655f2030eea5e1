import { BellOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlarmView } from '#lib/api/room-views';
import { recentTime } from '../format/time';
import { useLive, usePicture } from '../live/store';
import { Empty } from '../ui/states';
import { Acknowledge } from './acknowledge';
import { ALARM_TITLES, byUrgency, isOpen } from './open-alarms';

const HISTORY = 200;

export function AlarmList(): ReactNode {
  const alarms = usePicture((picture) => picture.alarms);
  const isLive = useLive(({ past }) => !past);
  const open = alarms.filter(isOpen).sort(byUrgency);
  const waiting = open.filter(({ acknowledged }) => !acknowledged);
  const over = alarms
    .filter((alarm) => !isOpen(alarm))
    .slice(-HISTORY)
    .reverse();
  const items = (list: AlarmView[]): ReactNode => (
    <ul className="stack tight">
      {list.map((alarm) => (
        <Item key={alarm.id} alarm={alarm} isLive={isLive} />
      ))}
    </ul>
  );
  return (
    <>
      {isLive && waiting.length > 1 && (
        <div className="row actions">
          <Acknowledge alarms={waiting}>Acknowledge all</Acknowledge>
        </div>
      )}
      {open.length > 0 ? (
        items(open)
      ) : (
        <Empty Icon={BellOff} title="No alarms">
          Contact, area, battery, budget, commands, traffic, sensors and models are being watched.
        </Empty>
      )}
      {over.length > 0 && (
        <details>
          <summary>Earlier alarms ({over.length})</summary>
          {items(over)}
        </details>
      )}
    </>
  );
}

function Item({ alarm, isLive }: { alarm: AlarmView; isLive: boolean }): ReactNode {
  const { kind, severity, message, raisedAt, clearedAt, acknowledged } = alarm;
  return (
    <li className={`note stack tight ${clearedAt ? 'plain' : severity}`}>
      <div className="heading">
        <span className="toned">{ALARM_TITLES[kind]}</span>
        <small>{recentTime(raisedAt)}</small>
      </div>
      <p>{message}</p>
      <div className="heading">
        <small>
          {clearedAt ? `Cleared at ${recentTime(clearedAt)}.` : 'Still active.'}{' '}
          {acknowledged && `Acknowledged by ${acknowledged.actor}.`}
        </small>
        {isLive && !acknowledged && <Acknowledge alarms={[alarm]} />}
      </div>
    </li>
  );
}
