import type { Campaign } from '#lib/campaign/campaign';
import type { LocalFrame } from '#lib/core/geo/local-frame';
import type { Place } from '#lib/field/place';
import { type Random, seededRandom } from '#lib/core/numerics/random';
import { simulatedNoise, trueField } from '../true-field.js';

/** Reads a vehicle's fields at a position. A truth that varies in time stands still if none is given. */
export type Sensors = (place: Place) => Partial<Record<string, number>>;

/** From `time` on, for a vehicle whose place is in `frame`: the one that it started with, whatever the area is now. */
export function sensorsFrom(frame: LocalFrame, campaign: Campaign, vehicle: string, time: number): Sensors {
  const random = seededRandom(campaign.settings.simulation.seed, 'noise', vehicle, time);
  const sensors = simulatedSensors(campaign, vehicle, random);
  if (frame === campaign.frame) return sensors;
  return (place) => sensors({ ...place, ...campaign.frame.toPoint(frame.toLatLon(place)) });
}

/** Every vehicle of a campaign swims in the same truth, which its seed fixes. */
function simulatedSensors(campaign: Campaign, vehicle: string, random: Random): Sensors {
  const { seed } = campaign.settings.simulation;
  const carried = campaign.vehicles.find(({ name }) => name === vehicle)?.sensors;
  const truths = campaign.fields
    .filter(({ name }) => carried?.includes(name))
    .map((field) => {
      const truth = trueField(campaign, field, seededRandom(seed, 'truth', field.name));
      return { field, truth, noise: simulatedNoise(field, campaign.chart.lattice, truth) };
    });
  return (place) =>
    Object.fromEntries(
      truths.map(({ field, truth, noise }) => [
        field.name,
        field.likelihood.simulate(truth(place), noise, random),
      ]),
    );
}
