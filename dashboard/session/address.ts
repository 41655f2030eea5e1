import { create } from 'zustand';
import { useSession } from './session';

const LAST_CAMPAIGN = 'halocline-campaign';

/** The campaign that the user has asked for, which may not exist. */
export const useWanted = create<{ campaign: string | null }>(() => ({
  campaign: localStorage.getItem(LAST_CAMPAIGN),
}));

export function chooseCampaign(campaign: string): void {
  localStorage.setItem(LAST_CAMPAIGN, campaign);
  useWanted.setState({ campaign });
  history.replaceState(history.state, '', pageAddress(location.pathname, campaign));
}

/** The campaign is in the address, so that a link or a second tab opens the same one. */
export function pageAddress(path: string, campaign: string | undefined): string {
  return campaign ? `${path}#campaign=${encodeURIComponent(campaign)}` : path;
}

/** A sign-in link carries its token in the fragment, which no server sees. It is stored, and taken out of the address. */
export function readAddress(): void {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const [token, campaign] = [fragment.get('token'), fragment.get('campaign')];
  if (token) {
    if (token !== useSession.getState().token) useSession.setState({ token, user: null, notice: null });
    history.replaceState(history.state, '', location.pathname);
  }
  if (campaign) chooseCampaign(campaign);
}
