import type { Campaign } from '#lib/campaign/campaign';
import { drawField } from '#lib/field/draw-field';
import type { Field, Surface } from '#lib/field/field';
import type { Random } from '#lib/numerics/random';

/** The field that simulated sensors read, on the scale that models map: the likelihood's Gaussian one. */
export function trueField(campaign: Campaign, field: Field, random: Random): Surface {
  const given = campaign.truths.get(field.name);
  return given
    ? (place) => field.likelihood.toField(given(place))
    : drawField(field, campaign.chart.lattice, random);
}
