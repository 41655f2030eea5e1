import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parse } from 'yaml';

/** Its files are named by their whole paths, so that a changed copy can be kept elsewhere. */
export function readCampaign(file) {
  return parse(readFileSync(file, 'utf8'), (key, value) =>
    key === 'file' ? resolve(dirname(file), value) : value,
  );
}

/** An example as in the papers: its models are given the covariances that its seas are drawn with, and no vehicle goes home. */
export function withTrueCovariances(campaign) {
  for (const [name, { covariance }] of Object.entries(campaign.simulation.truth))
    campaign.fields[name].covariance = covariance;
  for (const vehicle of campaign.vehicles) delete vehicle.end;
  return { ...campaign, simulation: {} };
}
