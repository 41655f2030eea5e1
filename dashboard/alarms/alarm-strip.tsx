import { TriangleAlert } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { useLive } from '../live/store';
import { Acknowledge } from './acknowledge';
import { ALARM_TITLES, byUrgency } from './open-alarms';

/** The most urgent alarm that nobody has acknowledged. It is the present's, even during a replay. */
export function AlarmStrip(): ReactNode {
  const waiting =
    useLive(({ live }) => live?.alarms)
      ?.filter(({ acknowledged }) => !acknowledged)
      .sort(byUrgency) ?? [];
  const isLost = useLive(({ connection }) => connection === 'lost');
  useEffect(() => {
    document.title = `${isLost ? 'OFFLINE · ' : ''}${waiting.length > 0 ? `(${waiting.length}) ` : ''}Halocline`;
  }, [isLost, waiting.length]);

  const first = waiting.at(0);
  if (!first) return null;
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
