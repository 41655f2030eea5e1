import { usualUnit } from '#lib/data/formats/units';
import type { Campaign } from './campaign.js';

/** That of the field of this name, or else the quantity's usual one. */
export function unitOf({ fields }: Campaign, variable: string): string | undefined {
  return fields.find(({ name }) => name === variable)?.unit ?? usualUnit(variable);
}
