import { expect, it } from 'vitest';
import { usableValues } from '#lib/data/quality/usable-values';
import { describeWith } from '#test/describe-with';
import { shared } from '#test/needs';
import { loadCampaign } from '../../cli/load-campaign.js';
import { loadObservations } from '../../cli/load-observations.js';

describeWith('shared', 'quality control of the mission of 27 May 2021', () => {
  it('fails under 1% of the readings below 0.25 m', async () => {
    const campaign = await loadCampaign(shared('campaigns/nidelva-survey.yaml'));
    const readings = await loadObservations(campaign, [shared('data/nidelva/2021-05-27/AUVData.csv')]);
    const deep = readings.filter(({ depth }) => depth > 0.25);
    const failed = deep.filter(
      (item) => Object.keys(usableValues(item)).length < Object.keys(item.values).length,
    );
    expect(deep.length).toBeGreaterThan(5000);
    expect(failed.length / deep.length).toBeLessThan(0.01);
  });
});
