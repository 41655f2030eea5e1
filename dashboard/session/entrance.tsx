import { type ReactNode, useEffect, useMemo, useState } from 'react';
import type { CampaignSummary } from '#lib/api/views';
import { Api, ApiError, describe } from './api';
import { ControlRoom } from './control-room';
import { SignIn } from './sign-in';

const TOKEN_KEY = 'halocline-token';

/** A sign-in link carries its token in the fragment, which no server sees. It is stored, and taken out of the address. */
function readAddress(): { token: string | null; campaign: string | null } {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const token = fragment.get('token');
  if (token) {
    localStorage.setItem(TOKEN_KEY, token);
    fragment.delete('token');
    history.replaceState(null, '', `#${fragment.toString()}`);
  }
  return { token: localStorage.getItem(TOKEN_KEY), campaign: fragment.get('campaign') };
}

/** Signs the user in and picks a campaign. */
export function Entrance(): ReactNode {
  const [{ token, campaign }, setAddress] = useState(readAddress);
  const [campaigns, setCampaigns] = useState<string[]>();
  const [failure, setFailure] = useState<unknown>();
  const api = useMemo(() => (token ? new Api(token) : undefined), [token]);

  useEffect(() => {
    const follow = (): void => setAddress(readAddress());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  useEffect(() => {
    api?.list<CampaignSummary>('campaigns').then((items) => {
      setCampaigns(items.map(({ name }) => name));
      setFailure(undefined);
    }, setFailure);
  }, [api]);

  const isRefused = failure instanceof ApiError && failure.status === 401;
  if (!api || isRefused) return <SignIn isRefused={isRefused} />;
  if (!campaigns?.length) {
    const empty = campaigns ? 'There is no campaign yet. Start one with halocline up CAMPAIGN.' : 'Loading…';
    return (
      <main className="notice">
        <h1>Halocline</h1>
        <p role="status">{failure ? `${describe(failure)} Reload the page to try again.` : empty}</p>
      </main>
    );
  }
  const name = campaigns.find((known) => known === campaign) ?? campaigns[0];
  return <ControlRoom key={name} api={api} name={name} campaigns={campaigns} />;
}
