import { useEffect, useState } from 'react';
import { messageOf } from '#lib/core/input-error';
import { useLive } from '../live/store';
import { get, withQuery } from '../session/api';

/** Planners share the model service, so it rests for this many times as long as it took to answer. */
const REST = 3;

export interface Answer<T> {
  data: T | undefined;
  error: string | undefined;
  /** `data` is for the same question at another moment of a replay. */
  isBehind: boolean;
}

/**
 * A model's answer for the picture on show. It is asked again after new readings, at most every `interval` ms.
 * An answer stands in for the next for as long as their `topic` is the same.
 */
export function useModel<T>(question: string | null, interval = 2500, topic = question): Answer<T> {
  const seq = useLive(({ past }) => past?.seq);
  const [state, setState] = useState<{ topic?: string | null; seq?: number; data?: T; error?: string }>({});

  useEffect(() => {
    if (question === null) return;
    const stop = new AbortController();
    let loaded: number | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const refresh = async (): Promise<void> => {
      const { mapRevision, connection } = useLive.getState();
      const wanted = seq ?? mapRevision;
      const started = performance.now();
      const isDue = wanted !== loaded && connection === 'live' && !document.hidden;
      try {
        const data = isDue ? await get<T>(withQuery(question, { seq })) : undefined;
        if (isDue) loaded = wanted;
        if (data && !stop.signal.aborted) setState({ topic, seq, data });
      } catch (error) {
        if (!stop.signal.aborted)
          setState((old) => ({ ...(old.topic === topic && old), topic, error: messageOf(error) }));
      }
      const pause = isDue ? Math.max(interval, REST * (performance.now() - started)) : 250;
      if (!stop.signal.aborted) timer = setTimeout(() => void refresh(), Math.min(pause, 30_000));
    };
    void refresh();
    return () => (stop.abort(), clearTimeout(timer));
  }, [question, topic, seq, interval]);

  const { data, error } = state.topic === topic ? state : {};
  return { data, error, isBehind: state.seq !== seq };
}
