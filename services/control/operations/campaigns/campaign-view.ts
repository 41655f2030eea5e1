import { type CampaignView, isoTime } from '#lib/api/views';
import { thresholdIn } from '#lib/campaign/field-schema';
import type { Area } from '#lib/campaign/resolve-area';
import type { Fleet } from '#lib/fleet/fleet';
import { campaignWarnings } from '#lib/fleet/steering/warnings';
import type { DefinedCampaign } from '#runtime/journal/open-definition';
import type { Services } from '#services/control/web/http/api';
import { readEvent } from '#services/control/store/journal/event-store';

export function outlinesOf({
  chart: { water },
  frame,
}: Area): Pick<CampaignView['area'], 'boundary' | 'keepOut'> {
  const [boundary, ...keepOut] = [water.boundary, ...water.keepOuts].map((ring) =>
    ring.map((point) => frame.toLatLon(point)),
  );
  return { boundary, keepOut };
}

export async function toCampaignView(
  { database, paceOf }: Services,
  { campaign, seq, record }: Fleet<DefinedCampaign>,
): Promise<CampaignView> {
  const { lattice } = campaign.chart;
  const { description, alarms, fleet } = campaign.settings;
  const first = await readEvent(database, campaign.name, 1n);
  return {
    name: campaign.name,
    seq,
    finishedAt: record.finished ? isoTime(record.finished.time) : null,
    revision: campaign.definitionSeq,
    createdAt: isoTime(first?.receivedAt ?? 0),
    description: description ?? null,
    simulated: campaign.simulated,
    pace: paceOf(campaign),
    area: { ...outlinesOf(campaign), depths: [...lattice.shape.depths], spacing: lattice.shape.spacing },
    fields: campaign.fields.map(({ name, unit, likelihood, prior, covariance, auto, quantile }) => ({
      name,
      unit: unit ?? null,
      threshold: thresholdIn(campaign.settings.fields[name]).value ?? null,
      quantile: quantile ?? null,
      priorSd: likelihood.moments(prior(lattice.nodes[0]), covariance.variance).sd,
      tunesItself: auto !== undefined,
    })),
    regions: campaign.regions.map(({ name, weight, boundary = null, depth = null, fields = null }) => ({
      name,
      weight,
      boundary,
      depth,
      fields,
    })),
    alarms,
    shipLookAhead: fleet.ais?.lookAhead ?? null,
    document: campaign.document,
    warnings: campaignWarnings(campaign),
  };
}
