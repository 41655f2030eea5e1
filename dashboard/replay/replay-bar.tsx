import { Keyboard, LoaderCircle, Pause, Play } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { dateTime, recentTime, toSeconds } from '../format/time';
import { serverTime, useClock } from '../live/clock';
import { useLive } from '../live/store';
import { ToolButton } from '../map/map-buttons';
import { useHelp } from '../room/shortcuts';
import { SpeedSelect } from '../ui/speed-select';
import { useReplay } from './use-replay';

const SPEEDS = [1, 10, 60, 600];
const MARKS = 100;

/** The time slider. Its times are those at which the shore learnt things. */
export function ReplayBar(): ReactNode {
  const start = Math.ceil(toSeconds(useLive(({ live }) => live?.campaign.createdAt) ?? 0));
  const end = Math.max(start + 1, Math.floor(useClock()));
  const [time, setTime] = useState<number>();
  const [isPlaying, setIsPlaying] = useState(false);
  const [speed, setSpeed] = useState(10);
  const failure = useReplay(time);
  const shown = useLive(({ past }) => past?.time);
  const alarms = useLive(({ live }) => live?.alarms) ?? [];
  const entries = useLive((state) => state.entries);
  const isRunning = isPlaying && time !== undefined;

  useEffect(() => {
    if (!isRunning) return;
    const advance = (at: number | undefined): number | undefined =>
      at !== undefined && at + speed < serverTime() ? at + speed : undefined;
    const timer = setInterval(() => setTime(advance), 1000);
    return () => clearInterval(timer);
  }, [isRunning, speed]);

  const mark = (key: string | number, at: string, tone: string): ReactNode => (
    <i key={key} className={tone} style={{ left: `${(100 * (toSeconds(at) - start)) / (end - start)}%` }} />
  );
  return (
    <section className="replay-bar" aria-label="Replay">
      <ToolButton
        Icon={isRunning ? Pause : Play}
        title={isRunning ? 'Pause the replay' : 'Play a replay'}
        onClick={() => (setIsPlaying(!isRunning), setTime(time ?? start))}
      />
      <SpeedSelect label="Replay speed" speeds={SPEEDS} value={speed} onChange={setSpeed} />
      <small className="since">{recentTime(start)}</small>
      <div className="timeline">
        <div aria-hidden>
          {entries.slice(-MARKS).map(({ seq, time: at }) => mark(seq, at, 'info'))}
          {alarms.slice(-MARKS).map(({ id, raisedAt, severity }) => mark(id, raisedAt, severity))}
        </div>
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={time === undefined ? 'Now' : dateTime(time)}
          min={start}
          max={end}
          value={time ?? end}
          onChange={({ target }) => (
            setIsPlaying(false),
            setTime(Number(target.value) < end ? Number(target.value) : undefined)
          )}
        />
      </div>
      {time === undefined ? (
        <small>Now</small>
      ) : (
        <>
          <span className="row toned warning" role="status">
            {failure ?? `Replay of ${recentTime(shown ?? time)}`}
            <LoaderCircle className={shown === time || isRunning ? 'idle' : 'spin'} />
          </span>
          <button className="primary" onClick={() => setTime(undefined)}>
            Back to live
          </button>
        </>
      )}
      <span className="help">
        <ToolButton Icon={Keyboard} title="Keys" onClick={() => useHelp.setState({ isOpen: true })} />
      </span>
    </section>
  );
}
