import { WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { clockTime, duration } from '../format/time';
import { useClock } from '../live/clock';
import { useLive } from '../live/store';

export function ConnectionBanner(): ReactNode {
  const lostAt = useLive((state) => state.lostAt);
  const now = useClock();
  if (lostAt === undefined) return null;
  return (
    <div className="lost-banner">
      <WifiOff />
      <span role="alert">
        <strong>The connection to the server is lost.</strong> What you see is from {clockTime(lostAt)}, and
        no command can be sent.
      </span>
      <span>Retrying for {duration(now - lostAt)}</span>
    </div>
  );
}
