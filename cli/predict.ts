import { isoTime } from '#lib/api/views';
import { tunedTo } from '#lib/field/auto/learner';
import { noiseAt } from '#lib/field/field';
import { hindcast } from '#lib/field/hindcast';
import { momentsOf } from '#lib/results/sampling';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from './load-campaign.js';
import { chosenField, loadReadings, type ObservationFlags } from './load-readings.js';
import { openInput } from './open-input.js';
import { readPoints } from './read-points.js';

export type PredictOptions = ObservationFlags & {
  field?: string;
  observations?: string[];
  at: string;
  withNoise?: boolean;
};

export async function predict(
  file: string,
  { field: name, observations = [], at, withNoise, ...flags }: PredictOptions,
): Promise<void> {
  const campaign = await loadCampaign(file);
  accelerate();
  const given = chosenField(campaign, name);
  const { lattice } = campaign.chart;
  const { dates, decimal, utcOffset } = flags;
  const points = readPoints(await openInput(at, { dates, decimal, utcOffset }), lattice.shape.depths[0]);
  const readings = await loadReadings(campaign, given, observations, flags);
  const field = tunedTo(given, lattice, readings);
  const moments = momentsOf(campaign, field, readings, points);

  const notes = new Map<string, string>();
  const estimate = hindcast(field, lattice, readings, moments, (model) => {
    const { reference, comparisons } = model.sensors();
    for (const [platform, { offset, gain, isCorrected }] of comparisons) {
      if (isCorrected)
        notes.set(
          platform,
          `${platform} is corrected to ${reference}: offset ${offset.toPrecision(3)}, gain ${gain.toPrecision(3)}.`,
        );
    }
  });
  for (const note of notes.values()) console.error(note);
  const rows = points.map(({ lat, lon, depth }, k) => {
    const [x, variance] = [estimate.mean[k], estimate.variance[k]];
    const { mean, sd } = withNoise
      ? field.likelihood.readingMoments(x, variance, noiseAt(field, moments[k]))
      : field.likelihood.moments(x, variance);
    return [
      isoTime(moments[k].time),
      lat,
      lon,
      depth,
      Number(mean.toPrecision(10)),
      Number(sd.toPrecision(10)),
    ].join();
  });
  console.log(['time,lat,lon,depth,mean,sd', ...rows].join('\n'));
}
