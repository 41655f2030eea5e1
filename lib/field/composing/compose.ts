// Covariances as sums of terms, each s(a)·s(b)·ρ(a, b) for a function of place s and a stationary correlation ρ.
// Sums and such products of covariances are covariances, so kriging and every criterion stay exact.
//
//   const broad = stationary({ kernel: 'exponential', sd: 1, range: { lateral: 2000 } });
//   const front = displacement(forecast, stationary({ kernel: 'matern32', sd: 80, range: { lateral: 1500 } }));
//   const covariance = new CovarianceSum([...times(broad, ({ depth }) => 1 / (1 + depth)), ...front], nodes);
import { Covariance, type CovarianceSettings } from '../covariance.js';
import type { Surface } from '../place.js';
import type { Forecast } from './forecast.js';

/** Their sum is meant. */
export type Terms = readonly Covariance[];

export function stationary(settings: Omit<CovarianceSettings, 'separable'> & { separable?: boolean }): Terms {
  return [new Covariance({ separable: false, ...settings })];
}

/** f(a)·f(b)·k(a, b). */
export function times(terms: Terms, factor: Surface | undefined): Terms {
  if (!factor) return terms;
  return terms.map(
    ({ settings, relativeSd }) =>
      new Covariance(settings, relativeSd ? (place) => relativeSd(place) * factor(place) : factor),
  );
}

/** (F − F̄)(F′ − F̄)·k: the forecast's contrast is wrong by a share whose covariance is k. */
export function contrast(forecast: Forecast, terms: Terms): Terms {
  return times(terms, forecast.anomaly);
}

/** (∇F·∇F′)·k: the forecast is out of place by a distance whose covariance, along each axis, is k. */
export function displacement(forecast: Forecast, terms: Terms): Terms {
  return [...times(terms, forecast.slopeEast), ...times(terms, forecast.slopeNorth)];
}

/** (∂F/∂z)(∂F′/∂z)·k: the forecast's layers are too deep or too shallow by a distance whose covariance is k. */
export function heave(forecast: Forecast, terms: Terms): Terms {
  return times(terms, forecast.slopeDown);
}
