import { type Campaign, isDrawnFromAnother } from '#lib/campaign/campaign';
import type { Lattice } from '#lib/core/geo/lattice';
import { spreadOver } from '#lib/field/composing/forecast';
import { drawField } from '#lib/field/draw-field';
import type { Field } from '#lib/field/field';
import { atTime, type Surface } from '#lib/field/place';
import type { Random } from '#lib/core/numerics/random';

/** The field that simulated sensors read, on the scale that models map: the likelihood's Gaussian one. */
export function trueField(campaign: Campaign, field: Field, random: Random): Surface {
  const given = campaign.truths.get(field.name);
  if (given) return (place) => field.likelihood.toField(given(place));
  const truth = campaign.settings.simulation.truth[field.name];
  const source =
    campaign.fields.find(({ name }) => isDrawnFromAnother(truth) && name === truth.drawFrom) ?? field;
  const drawn = drawField(campaign.seas.get(source.name) ?? source, campaign.chart.lattice, random);
  return source.likelihood.name === field.likelihood.name
    ? drawn
    : (place) => field.likelihood.toField(source.likelihood.toQuantity(drawn(place)));
}

/** Of the truth's sd over the map. */
const UNSTATED_NOISE = 0.02;

/** The sd of a simulated sensor, which a field that learns its noise does not state. */
export function simulatedNoise({ auto, noise, startTime }: Field, lattice: Lattice, truth: Surface): number {
  if (!auto || auto.setting.isNoiseKnown) return noise;
  return UNSTATED_NOISE * spreadOver(lattice, (node) => truth(atTime(node, startTime))).sd;
}
