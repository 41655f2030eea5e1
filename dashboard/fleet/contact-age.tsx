import { type ReactNode, useEffect, useState } from 'react';

const STALE = 30;

/** Keeps counting in the browser, whether or not the server is there. */
export function ContactAge({ time }: { time: string | null }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  if (!time) return <span className="fault">never</span>;
  const seconds = Math.max(0, Math.round((now - Date.parse(time)) / 1000));
  const age =
    seconds < 120
      ? `${seconds} s`
      : seconds < 7200
        ? `${Math.floor(seconds / 60)} min`
        : `${Math.floor(seconds / 3600)} h`;
  return <span className={seconds > STALE ? 'fault' : undefined}>{age} ago</span>;
}
