import { Covariance } from '#lib/field/covariance';
import type { Field } from '#lib/field/field';
import { USUAL_UNITS } from '#lib/formats/quantities';
import type { CampaignFiles } from './campaign-files.js';
import type { FieldSettings } from './field-schema.js';
import type { Area } from './resolve-area.js';
import { resolveSurface } from './resolve-surface.js';

export function resolveField(name: string, settings: FieldSettings, area: Area, files: CampaignFiles): Field {
  return {
    name,
    unit: settings.unit ?? USUAL_UNITS.get(name),
    prior: resolveSurface(settings.prior, name, ['fields', name, 'prior'], area, files),
    covariance: new Covariance(settings.covariance),
    noise: settings.noise,
    threshold: settings.threshold,
    acceptedDepths: {
      min: settings.accept?.depth.min ?? -Infinity,
      max: settings.accept?.depth.max ?? Infinity,
    },
  };
}
