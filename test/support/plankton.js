// Replicates of the simulated plankton campaign, for a test and for the study that has more of them.
import { readFileSync } from 'node:fs';
import { URL } from 'node:url';
import { parse } from 'yaml';
import { Analysis } from '#lib/results/analysis/analysis';
import { openCampaign } from '#lib/campaign/campaign';
import { fieldReadings } from '#lib/campaign/field-readings';
import { evenSample } from '#lib/core/numerics/even-sample';
import { EXAMPLE_PLAN, planktonSurvey } from '#lib/simulation/studies/plankton-survey';
import { LINK_KINDS } from '#lib/links/registry';
import { withTrueCovariances } from './read-campaign.js';

const FIELDS = { fluorometer: 'chlorophyll', camera: 'copepods', echo: 'copepods' };
const STATIONS = 15;
export const PLANTED = EXAMPLE_PLAN.biases['asv-2'];

const campaign = await openCampaign(
  withTrueCovariances(parse(readFileSync(new URL('../../examples/plankton.yaml', import.meta.url), 'utf8'))),
  undefined,
  LINK_KINDS,
);

/** Whether each interval holds the truth, and the line that is fitted between the two echo sounders. */
export function replicate(seed, fitting) {
  const { observations, column } = planktonSurvey(campaign, EXAMPLE_PLAN, seed);
  const analysisOf = (items) =>
    new Analysis(
      campaign,
      new Map(campaign.fields.map(({ name }) => [name, fieldReadings(campaign, name, items)])),
      fitting,
    );
  const [profilers, sounders] = [false, true].map((isBoat) =>
    analysisOf(observations.filter(({ platform }) => platform.startsWith('asv') === isBoat)),
  );
  const trials = [profilers, sounders]
    .flatMap((analysis) => analysis.layers().items)
    .flatMap(({ layer, platform, stations }) =>
      evenSample(stations, STATIONS).flatMap((station) => {
        const truth = column(FIELDS[layer], {
          ...campaign.frame.toPoint(station),
          time: Date.parse(station.time) / 1000,
        });
        // Its own model can only know the biomass as its sensor reads it.
        if (platform === 'asv-2')
          truth.biomass = Math.exp(PLANTED.gain * Math.log(truth.biomass) + PLANTED.offset);
        return Object.entries(truth).map(([statistic, value]) => {
          const { low, high } = station[statistic];
          return { layer, statistic, isInside: low <= value && value <= high };
        });
      }),
    );
  const { line } = sounders.comparisons().items.find(({ statistic }) => statistic === 'biomass');
  for (const analysis of [profilers, sounders]) analysis.release();
  return { trials, line };
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function coverage(replicates, isWanted) {
  return mean(replicates.flatMap(({ trials }) => trials.filter(isWanted)).map(({ isInside }) => isInside));
}
