import { CircleCheck, TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { useLive } from '../live/store';
import { Acknowledge } from './acknowledge';
import { ALARM_TITLES, byUrgency } from './open-alarms';

/**
 * The most urgent alarm that nobody has acknowledged, in the present even during a replay. The strip is always
 * there, so that an alarm does not move a button from under the pointer.
 */
export function AlarmStrip(): ReactNode {
  const alarms = useLive(({ live }) => live?.alarms);
  const waiting = (alarms ?? [])
    .filter(
      ({ acknowledged, clearedAt, severity }) => !acknowledged && (!clearedAt || severity === 'critical'),
    )
    .sort(byUrgency);
  const isLost = useLive(({ connection }) => connection === 'lost');
  useEffect(() => {
    document.title = `${isLost ? 'OFFLINE · ' : ''}${waiting.length > 0 ? `(${waiting.length}) ` : ''}Halocline`;
  }, [isLost, waiting.length]);

  const first = waiting.at(0);
  if (!first) {
    const standing =
      alarms
        ?.filter(({ clearedAt }) => !clearedAt)
        .map(({ kind, subject }) => `${ALARM_TITLES[kind]} (${subject})`) ?? [];
    if (isLost) return null;
    return (
      <section className="alarm-strip calm" aria-label="Newest alarm">
        {alarms &&
          (standing.length > 0 ? (
            <TriangleAlert className="toned warning" />
          ) : (
            <CircleCheck className="toned good" />
          ))}
        <span>
          {alarms &&
            (standing.length > 0
              ? `Acknowledged, and still active: ${standing.join(', ')}.`
              : 'No active alarms.')}
        </span>
      </section>
    );
  }
  return (
    <section
      className={`alarm-strip ${first.clearedAt ? 'warning' : first.severity}`}
      aria-label="Newest alarm"
    >
      <TriangleAlert />
      <span role="alert">
        <strong>
          {ALARM_TITLES[first.kind]}
          {first.clearedAt && ', now cleared'}.
        </strong>{' '}
        {first.message}
      </span>
      {waiting.length > 1 && <strong>+{waiting.length - 1}</strong>}
      <Acknowledge key={first.id} alarms={[first]} />
    </section>
  );
}
