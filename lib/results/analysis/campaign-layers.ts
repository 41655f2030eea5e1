import type { LayerSettings } from '#lib/campaign/analysis-schema';
import type { Campaign } from '#lib/campaign/campaign';

export interface CampaignLayers {
  depths: { min: number; max: number };
  layers: [name: string, settings: LayerSettings][];
}

/** What the campaign's `analysis` says, with its defaults. A column needs some height to hold a profile's layer. */
export function campaignLayers({ settings: { analysis, area }, fields }: Campaign): CampaignLayers {
  const depths = analysis?.depths ?? { min: Math.min(...area.depths), max: Math.max(...area.depths) };
  const usual = fields
    .filter(({ likelihood, covariance }) => likelihood.name !== 'gaussian' && covariance.depthDecay > 0)
    .map(({ name }): [string, LayerSettings] => [name, { profile: name }]);
  const layers = analysis?.layers ? Object.entries(analysis.layers) : usual;
  return { depths, layers: layers.filter(([, layer]) => !('profile' in layer) || depths.min < depths.max) };
}
