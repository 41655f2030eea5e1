import { useEffect, useRef, useState } from 'react';
import type { FieldView } from '#lib/api/views';
import { type Api, campaignPath, describe } from '../session/api';

/** Milliseconds between refreshes, however fast readings come. */
const REFRESH = 1000;

/** One depth layer of a field, loaded again after `revision` changes. */
export function useField(
  api: Api,
  campaign: string,
  field: string,
  depth: number,
  revision: number,
): { view?: FieldView; failure?: string } {
  const [state, setState] = useState<{ view?: FieldView; failure?: string }>({});
  const wanted = useRef(revision);
  useEffect(() => {
    wanted.current = revision;
  }, [revision]);

  useEffect(() => {
    const stop = new AbortController();
    let loaded: number | undefined;
    const refresh = async (): Promise<void> => {
      const target = wanted.current;
      try {
        const view =
          target === loaded
            ? undefined
            : await api.request<FieldView>(`${campaignPath(campaign, 'fields', field)}?depth=${depth}`);
        if (view && !stop.signal.aborted) setState({ view });
        loaded = target;
      } catch (error) {
        if (!stop.signal.aborted) setState(({ view }) => ({ view, failure: describe(error) }));
      }
      if (!stop.signal.aborted) setTimeout(() => void refresh(), REFRESH);
    };
    void refresh();
    return () => stop.abort();
  }, [api, campaign, field, depth]);

  return state;
}
