import type { SeriesView } from '#lib/api/data-views';
import { isoTime } from '#lib/api/views';
import type { Campaign } from '#lib/campaign/campaign';
import { unitOf } from '#lib/campaign/unit-of';
import type { Series } from './series-store.js';

export function toSeriesViews(campaign: Campaign, series: readonly Series[]): SeriesView[] {
  return series
    .filter(({ variable }) => variable)
    .map((each) => ({
      ...each,
      unit: unitOf(campaign, each.variable) ?? null,
      first: isoTime(each.first),
      last: isoTime(each.last),
    }));
}
