import { CircleCheck, Inbox, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Acknowledge } from '../alarms/acknowledge';
import { ALARM_TITLES } from '../alarms/alarm-titles';
import { useLive } from '../live/store';
import { CampaignName, useCampaignName } from '../shell/campaign-name';
import { isPressing, type Item, toneOf } from './queue';
import { useQueue } from './use-queue';
import { useShow } from './use-show';

/**
 * The head of the queue, on every page. The strip is always there, so that an alarm moves no button from under the
 * pointer. It approves nothing, since a second press on Acknowledge would land there.
 */
export function QueueStrip(): ReactNode {
  const { items, standing, isWhole } = useQueue();
  const waiting = items.filter(isPressing);
  const [shown = '', show] = [useCampaignName(), useShow()];
  const isLost = useLive(({ connection }) => connection === 'lost');
  useEffect(() => {
    document.title = `${isLost ? 'OFFLINE · ' : ''}${waiting.length > 0 ? `(${waiting.length}) ` : ''}Halocline`;
  }, [isLost, waiting.length]);

  const first = waiting.at(0);
  if (!first) {
    if (isLost) return null;
    const active = standing.map(
      ({ campaign, alarm }) =>
        `${ALARM_TITLES[alarm.kind]} (${alarm.subject}${campaign === shown ? '' : `, in ${campaign}`})`,
    );
    return (
      <section className="alarm-strip calm" aria-label="Most urgent">
        {active.length > 0 ? (
          <TriangleAlert className="toned warning" />
        ) : (
          isWhole && <CircleCheck className="toned good" />
        )}
        <span>
          {active.length > 0
            ? `Acknowledged, and still active: ${active.join(', ')}.`
            : isWhole
              ? 'Nothing needs you, in any campaign.'
              : 'Checking the campaigns…'}
        </span>
      </section>
    );
  }
  const { campaign } = first;
  return (
    <section className={`alarm-strip ${toneOf(first)}`} aria-label="Most urgent">
      {first.kind === 'alarm' ? <TriangleAlert /> : <Inbox />}
      <span role={first.kind === 'alarm' ? 'alert' : 'status'}>
        {campaign !== shown && `In ${campaign}: `}
        <Headline item={first} />
      </span>
      {(waiting.length > 1 || first.kind !== 'alarm') && (
        <button className="small" onClick={() => show(shown)}>
          {waiting.length > 1 ? `Review all ${waiting.length}` : 'Review'}
        </button>
      )}
      {first.kind === 'alarm' && (
        <CampaignName value={campaign}>
          <Acknowledge key={first.key} alarms={[first.alarm]} />
        </CampaignName>
      )}
    </section>
  );
}

function Headline({ item }: { item: Item }): ReactNode {
  if (item.kind === 'proposal') return <strong>{item.vehicle.name} has a plan for you to approve.</strong>;
  if (item.kind === 'handover')
    return (
      <strong>
        {item.vehicle.pilot?.requests.join(' and ')} would take over {item.vehicle.name}.
      </strong>
    );
  const { kind, clearedAt, message } = item.alarm;
  return (
    <>
      <strong>
        {ALARM_TITLES[kind]}
        {clearedAt && ', now cleared'}.
      </strong>{' '}
      {message}
    </>
  );
}
