import { type Campaign, isDrawnFromAnother } from '#lib/campaign/campaign';
import { drawField } from '#lib/field/draw-field';
import type { Field } from '#lib/field/field';
import type { Surface } from '#lib/field/place';
import type { Random } from '#lib/core/numerics/random';

/** The field that simulated sensors read, on the scale that models map: the likelihood's Gaussian one. */
export function trueField(campaign: Campaign, field: Field, random: Random): Surface {
  const given = campaign.truths.get(field.name);
  if (given) return (place) => field.likelihood.toField(given(place));
  const truth = campaign.settings.simulation.truth[field.name];
  const source =
    campaign.fields.find(({ name }) => isDrawnFromAnother(truth) && name === truth.drawFrom) ?? field;
  const drawn = drawField(source, campaign.chart.lattice, random);
  return source.likelihood.name === field.likelihood.name
    ? drawn
    : (place) => field.likelihood.toField(source.likelihood.toQuantity(drawn(place)));
}
