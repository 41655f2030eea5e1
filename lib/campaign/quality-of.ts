import { type QualityContext, QualityControl } from '#lib/data/quality/quality-control';
import type { Expectation } from '#lib/data/quality/wild-values';
import type { Campaign } from './campaign.js';
import type { FieldSettings } from './field-schema.js';

/** Quality control by a campaign's thresholds, and by what its fields expect. */
export function qualityControlOf(
  { settings, frame }: Pick<Campaign, 'settings' | 'frame'>,
  timeTest?: QualityContext['timeTest'],
): QualityControl {
  const expectations = new Map(
    Object.entries(settings.fields).map(([name, field]) => [name, expectationOf(field)]),
  );
  return new QualityControl(settings.quality, frame.origin, { expectations, timeTest });
}

function expectationOf({
  likelihood,
  prior,
  covariance,
  noise = 0,
  calibration,
}: FieldSettings): Expectation {
  if (likelihood !== 'gaussian') return { isPatchy: true };
  const values = calibration ? [] : extremesOf(prior);
  const isPlain = typeof covariance === 'object' && 'sd' in covariance && !covariance.sdScale;
  if (values.length === 0 || !isPlain) return { isPatchy: false };
  const sd = Math.hypot(covariance.sd, typeof noise === 'number' ? noise : 0);
  return { isPatchy: false, prior: { low: Math.min(...values), high: Math.max(...values), sd } };
}

/** None for a prior that is estimated, or in a file. */
function extremesOf(prior: FieldSettings['prior']): number[] {
  if (typeof prior !== 'object') return typeof prior === 'number' ? [prior] : [];
  if ('plume' in prior) return [prior.plume.source, prior.plume.ambient];
  return 'profile' in prior ? prior.profile.map(({ value }) => value) : [];
}
