import { createContext, use } from 'react';
import { campaignPath } from '../session/api';

/** The campaign on show. Undefined while the server has none. */
export const CampaignName = createContext<string | undefined>(undefined);

export function useCampaignName(): string | undefined {
  return use(CampaignName);
}

/** Makes paths under the campaign on show. */
export function usePath(): (...parts: string[]) => string {
  const name = useCampaignName() ?? '';
  return (...parts) => campaignPath(name, ...parts);
}
