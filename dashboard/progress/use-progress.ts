import type { ProgressView } from '#lib/api/progress-view';
import { significant } from '../format/quantities';
import { useChoice } from '../layers/use-layer';
import { useLive } from '../live/store';
import { withQuery } from '../session/api';
import { useList } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';

/** Milliseconds. Each asking has the model go over its whole map. */
const POLLING = { refreshInterval: 6000, dedupingInterval: 3000, keepPreviousData: true };

type Errors = Pick<ProgressView, 'expectedClassificationError' | 'expectedRmse'>;

/** How the error of the field on the map is told: by its front, unless it has none or its goal is another. */
export interface Yardstick {
  title: string;
  /** In the unit that `text` shows. */
  valueOf: (errors: Errors) => number;
  text: (value: number) => string;
  goal: number | undefined;
}

export interface Progress {
  history: ProgressView[];
  now: ProgressView;
  yardstick: Yardstick;
}

/** As of the picture on show. */
export function useProgress(): { progress: Progress | undefined; error: Error | undefined } {
  const { name, unit } = useChoice().field;
  const until = useLive(({ past }) => past?.seq) ?? Infinity;
  const { data, error } = useList<ProgressView>(withQuery(usePath()('progress'), { field: name }), POLLING);
  const history = data?.filter(({ seq, field }) => seq <= until && field === name) ?? [];
  const now = history.at(-1);
  if (!now) return { progress: undefined, error };
  const { misclassified, rmse } = now.goal ?? {};
  const yardstick: Yardstick =
    now.expectedClassificationError !== undefined && (misclassified !== undefined || rmse === undefined)
      ? {
          title: 'On the wrong side of the front',
          valueOf: ({ expectedClassificationError = NaN }) => 100 * expectedClassificationError,
          text: (value) => `${significant(value, 2)}%`,
          goal: misclassified && 100 * misclassified,
        }
      : {
          title: 'Typical error',
          valueOf: ({ expectedRmse }) => expectedRmse,
          text: (value) => `${significant(value, 2)} ${unit ?? ''}`.trim(),
          goal: rmse,
        };
  return { progress: { history, now, yardstick }, error };
}
