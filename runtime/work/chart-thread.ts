import { LRUCache } from 'lru-cache';
import { isLarge, outlineOfCampaign } from '#lib/campaign/outline';
import { doChartwork } from '#lib/fleet/commanding/chartwork';
import { type DefinedCampaign, unpack } from '#runtime/journal/open-definition';
import type { ChartAnswer, ChartQuestion } from './chartroom.js';
import { answerJobs } from './jobs.js';

const campaigns = new LRUCache<string, DefinedCampaign>({ max: 8 });

answerJobs(async ({ key, packed, task, input }: ChartQuestion): Promise<ChartAnswer> => {
  const campaign = campaigns.get(key) ?? (packed && (await unpack(packed)));
  if (!campaign) return undefined;
  campaigns.set(key, campaign);
  if (task !== 'outline') return { value: doChartwork(campaign, task, input as never) };
  return { value: isLarge(campaign) ? outlineOfCampaign(campaign) : undefined };
});
