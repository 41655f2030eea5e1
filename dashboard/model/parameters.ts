import type { FieldStatusView } from '#lib/api/field-views';

type Parameters = FieldStatusView['parameters'];

/** Each parameter that a field has, by its title. */
export function parameterRows({ covariance: { sd, range }, noise, prior }: Parameters): Map<string, number> {
  const all = {
    'Standard deviation': sd,
    'Lateral range (m)': range.lateral,
    'Depth range (m)': range.depth,
    'Time range (s)': range.time,
    Noise: noise,
    Prior: prior,
  };
  return new Map(
    Object.entries(all).flatMap(([title, value]) => (value === undefined ? [] : [[title, value]])),
  );
}

export function perCent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}
