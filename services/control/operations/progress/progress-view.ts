import type { ProgressView } from '#lib/api/progress-view';
import { isoTime } from '#lib/api/views';
import type { Progress } from '#proto/events';

export function toProgressView(seq: number, time: number, progress: Progress): ProgressView {
  const { field, distance, expectedClassificationError, expectedRmse, explored, regions, forecast, goal } =
    progress;
  return {
    ...{ seq, time: isoTime(time), field, distance, expectedClassificationError, expectedRmse },
    threshold: progress.threshold ?? null,
    ...{ explored, regions, forecast },
    goal: goal
      ? {
          misclassified: goal.misclassified,
          rmse: goal.rmse,
          reached: goal.reached,
          doubt: goal.doubt ?? null,
        }
      : null,
  };
}
