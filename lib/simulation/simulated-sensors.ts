import type { Campaign } from '#lib/campaign/campaign';
import type { Position } from '#lib/geo/point';
import { type Random, seededRandom } from '#lib/numerics/random';
import { trueField } from './true-field.js';

/** Reads every field of a campaign at a position. */
export type Sensors = (position: Position) => Partial<Record<string, number>>;

/** Every vehicle of a campaign swims in the same truth, which its seed fixes. */
export function simulatedSensors(campaign: Campaign, random: Random): Sensors {
  const { seed } = campaign.settings.simulation;
  const truths = campaign.fields.map((field) => ({
    field,
    truth: trueField(campaign, field, seededRandom(seed, 'truth', field.name)),
  }));
  return (position) =>
    Object.fromEntries(
      truths.map(({ field, truth }) => [field.name, truth(position) + field.noise * random.normal()]),
    );
}
