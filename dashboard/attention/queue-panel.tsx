import { BellOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AlarmView } from '#lib/api/room-views';
import { Acknowledge } from '../alarms/acknowledge';
import { ALARM_TITLES } from '../alarms/alarm-titles';
import { HandoverRequests } from '../commanding/pilot';
import { Proposal } from '../commanding/proposal';
import { recentTime } from '../format/time';
import { useLive, usePicture } from '../live/store';
import { CampaignName, useCampaignName } from '../shell/campaign-name';
import { Empty } from '../ui/states';
import type { Item } from './queue';
import { useQueue } from './use-queue';
import { useShow } from './use-show';

const HISTORY = 200;

/** Everything that waits for a person, in any campaign, each with its action. */
export function QueuePanel(): ReactNode {
  const { items, standing, isWhole } = useQueue();
  const shown = useCampaignName() ?? '';
  const alarms = usePicture((picture) => picture.alarms);
  const isReplay = useLive(({ past }) => past !== undefined);
  if (isReplay) return <Alarms title="Alarms until then" alarms={alarms} isOpen />;
  const own = items.flatMap((item) => (item.kind === 'alarm' && item.campaign === shown ? item.alarm : []));
  return (
    <>
      {own.length > 1 && (
        <div className="row actions">
          <Acknowledge alarms={own}>{`Acknowledge all in ${shown}`}</Acknowledge>
        </div>
      )}
      {items.length > 0 && (
        <ol className="stack tight" aria-label="Queue">
          {items.map((item) => (
            <Entry key={item.key} item={item} />
          ))}
        </ol>
      )}
      {items.length === 0 && isWhole && (
        <Empty Icon={BellOff} title="Nothing needs you">
          Alarms, proposals and handover requests of every campaign come here.
        </Empty>
      )}
      {standing.length > 0 && (
        <>
          <h2>Acknowledged, and still active</h2>
          <ul className="stack tight">
            {standing.map(({ campaign, alarm }) => (
              <li key={`${campaign}/${alarm.id}`}>
                <AlarmNote alarm={alarm}>
                  <Whose campaign={campaign} subject={alarm.subject} />
                </AlarmNote>
              </li>
            ))}
          </ul>
        </>
      )}
      <Alarms
        title="Earlier alarms"
        alarms={alarms.filter(({ clearedAt, acknowledged }) => clearedAt && acknowledged)}
      />
    </>
  );
}

function Entry({ item }: { item: Item }): ReactNode {
  const { campaign } = item;
  const subject = item.kind === 'alarm' ? item.alarm.subject : item.vehicle.name;
  const whose = <Whose campaign={campaign} subject={subject} />;
  const isShown = campaign === useCampaignName();
  const own = (content: ReactNode): ReactNode => <CampaignName value={campaign}>{content}</CampaignName>;
  if (item.kind === 'alarm')
    return (
      <li>
        <AlarmNote alarm={item.alarm}>
          {whose}
          {own(<Acknowledge alarms={[item.alarm]} />)}
        </AlarmNote>
      </li>
    );
  return (
    <li className="block">
      <div className="heading">
        <h2 className="grow">{subject}</h2>
        {whose}
      </div>
      {own(
        item.kind === 'proposal' ? (
          <Proposal vehicle={item.vehicle} command={item.command} isShown={isShown} />
        ) : (
          <HandoverRequests vehicle={item.vehicle} />
        ),
      )}
    </li>
  );
}

/** Leads to the vehicle, or to the campaign if that is another. */
function Whose({ campaign, subject }: { campaign: string; subject: string }): ReactNode {
  const [show, isShown] = [useShow(), campaign === useCampaignName()];
  const isVehicle = useLive(({ live }) => live?.vehicles.some(({ name }) => name === subject));
  if (isShown && !isVehicle) return null;
  return (
    <button className="small" onClick={() => show(campaign, subject)}>
      {isShown ? `Show ${subject}` : `Open ${campaign}`}
    </button>
  );
}

function Alarms({
  title,
  alarms,
  isOpen,
}: {
  title: string;
  alarms: AlarmView[];
  isOpen?: boolean;
}): ReactNode {
  if (alarms.length === 0 && !isOpen) return null;
  return (
    <details open={isOpen}>
      <summary>
        {title} ({alarms.length})
      </summary>
      <ul className="stack tight">
        {alarms
          .slice(-HISTORY)
          .reverse()
          .map((alarm) => (
            <li key={alarm.id}>
              <AlarmNote alarm={alarm} />
            </li>
          ))}
      </ul>
    </details>
  );
}

function AlarmNote({ alarm, children }: { alarm: AlarmView; children?: ReactNode }): ReactNode {
  const { kind, severity, message, raisedAt, clearedAt, acknowledged } = alarm;
  return (
    <div className={`note stack tight ${clearedAt ? 'plain' : severity}`}>
      <div className="heading">
        <span className="toned">
          {severity === 'critical' && 'Critical: '}
          {ALARM_TITLES[kind]}
        </span>
        <small>{recentTime(raisedAt)}</small>
      </div>
      <p>{message}</p>
      <div className="row">
        <small className="grow">
          {clearedAt ? `Cleared at ${recentTime(clearedAt)}.` : 'Still active.'}{' '}
          {acknowledged && `Acknowledged by ${acknowledged.actor}.`}
        </small>
        {children}
      </div>
    </div>
  );
}
