import { useEffect, useRef, useState } from 'react';
import type { ReplayView } from '#lib/api/room-views';
import { messageOf } from '#lib/core/input-error';
import { toIso } from '../format/time';
import { useLive } from '../live/store';
import { ShownTrails } from '../live/trails';
import { get, withQuery } from '../session/api';
import { usePath } from '../shell/campaign-name';

/** Milliseconds between moments, in which the maps of the last can arrive. */
const PAUSE = 400;

/** Puts the campaign as it was known at `time` on show, or with none the present. It loads one moment at a time. */
export function useReplay(time: number | undefined): string | undefined {
  const path = usePath()('replay');
  const wanted = useRef(time);
  const [failure, setFailure] = useState<string>();
  const isOn = time !== undefined;
  useEffect(() => void (wanted.current = time), [time]);

  useEffect(() => {
    if (!isOn) return;
    const stop = new AbortController();
    const load = async (at: number): Promise<number> => {
      const { trails, ...moment } = await get<ReplayView>(withQuery(path, { at: toIso(at) }));
      if (stop.signal.aborted) return 0;
      useLive.setState({
        past: { ...moment, time: at, trails: new ShownTrails(moment.vehicles.length, trails) },
      });
      setFailure(undefined);
      return PAUSE;
    };
    const step = async (): Promise<void> => {
      const at = wanted.current;
      const isDue = at !== undefined && at !== useLive.getState().past?.time;
      const pause = isDue
        ? await load(at).catch((error: unknown) => (setFailure(messageOf(error)), 3000))
        : 50;
      if (!stop.signal.aborted) setTimeout(() => void step(), pause);
    };
    void step();
    return () => (stop.abort(), useLive.setState({ past: undefined }));
  }, [isOn, path]);
  return isOn ? failure : undefined;
}
