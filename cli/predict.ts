import { isoTime } from '#lib/api/views';
import { hindcast } from '#lib/field/hindcast';
import { momentsOf } from '#lib/results/sampling';
import { accelerate } from '#runtime/system/openblas/accelerate';
import { loadCampaign } from './load-campaign.js';
import { chosenField, loadReadings, type ObservationFlags } from './load-readings.js';
import { openInput } from './open-input.js';
import { readPoints } from './read-points.js';

export type PredictOptions = ObservationFlags & { field?: string; observations?: string[]; at: string };

export async function predict(
  file: string,
  { field: name, observations = [], at, ...flags }: PredictOptions,
): Promise<void> {
  const campaign = await loadCampaign(file);
  accelerate();
  const field = chosenField(campaign, name);
  const { lattice } = campaign.chart;
  const { dates, decimal, utcOffset } = flags;
  const points = readPoints(await openInput(at, { dates, decimal, utcOffset }), lattice.shape.depths[0]);
  const readings = await loadReadings(campaign, field, observations, flags);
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
    const { mean, sd } = field.likelihood.moments(estimate.mean[k], estimate.variance[k]);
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
