import type { Campaign } from '#lib/campaign/campaign';
import { METRES_PER_DEGREE } from '#lib/core/geo/earth';
import { thresholdOf } from '#lib/field/aim';
import type { Field } from '#lib/field/field';
import type { Reading } from '#lib/field/field-model';
import { hindcast } from '#lib/field/hindcast';
import { extentBelow } from '#lib/results/analysis/extent-below';
import { scaleOf } from '#lib/results/field-scale';
import { mapBounds } from '#lib/results/figures/maps';
import type { FieldAnswer } from '#lib/results/report/report';
import { cubeAxes, cubePlaces, momentsOf } from '#lib/results/sampling';
import { estimatesAt } from './estimate-field.js';
import { toCubeView } from './estimate-views.js';

const MAP_ROWS = 36;

/** The whole area at the last reading, as the control room showed it. It is drawn at the layer that varies most. */
export function reportAnswer(campaign: Campaign, field: Field, readings: readonly Reading[]): FieldAnswer {
  const { frame, chart } = campaign;
  const { lattice } = chart;
  const { nodes, columns, shape } = lattice;
  const time = readings.reduce((latest, reading) => Math.max(latest, reading.time), -Infinity);
  const { likelihood } = field;
  const hasForecast = !field.isPriorEstimated;

  let whole!: Pick<FieldAnswer, 'scale' | 'range' | 'extent' | 'change' | 'threshold'> & { depth: number };
  hindcast(field, lattice, readings, [{ ...nodes[0], time }], (model) => {
    const [now, before] = [model.map(), model.priorMap()];
    const threshold = thresholdOf(field, now);
    const values = Array.from(now.mean, (mean, k) => likelihood.moments(mean, now.variance[k]).mean);
    const changes = values.map((value, k) => value - likelihood.toQuantity(before.mean[k]));
    const average = (list: number[]): number => list.reduce((a, b) => a + b) / list.length;
    const spreads = shape.depths.map((_, layer) => {
      const own = values.slice(layer * columns.length, (layer + 1) * columns.length);
      const mean = average(own);
      return average(own.map((value) => (value - mean) ** 2));
    });
    whole = {
      depth: shape.depths[spreads.indexOf(Math.max(...spreads))],
      scale: scaleOf(field, nodes[0], now),
      range: [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))],
      threshold: threshold === undefined ? undefined : likelihood.toQuantity(threshold),
      extent: threshold === undefined ? undefined : extentBelow(model, chart, threshold),
      change: hasForecast
        ? { mean: average(changes), rms: Math.sqrt(average(changes.map((change) => change ** 2))) }
        : undefined,
    };
  });

  const bounds = mapBounds(chart.water.boundary.map((point) => frame.toLatLon(point)));
  const spacing = (METRES_PER_DEGREE * (bounds.north - bounds.south)) / MAP_ROWS;
  const axes = cubeAxes(campaign, { bbox: bounds, spacing, depths: [whole.depth], times: [time] });
  const places = cubePlaces(axes);
  return {
    ...whole,
    bounds,
    map: toCubeView(axes, estimatesAt(campaign, field, readings, places)),
    prior: hasForecast
      ? momentsOf(campaign, field, readings, places).map((moment) =>
          likelihood.toQuantity(field.prior(moment)),
        )
      : undefined,
  };
}
