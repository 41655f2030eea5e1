import { type ReactNode, useEffect } from 'react';
import { SWRConfig } from 'swr';
import type { Person } from '#lib/api/people';
import type { CampaignSummary } from '#lib/api/views';
import { AlarmSound } from '../alarms/alarm-sound';
import { QueueStrip } from '../attention/queue-strip';
import { follow } from '../live/follow';
import { readAddress, useWanted } from '../session/address';
import { useSession } from '../session/session';
import { SignIn } from '../session/sign-in';
import { useList, useResource } from '../session/use-resource';
import { Failure, Loading } from '../ui/states';
import { Toasts } from '../ui/toasts';
import { CampaignName } from './campaign-name';
import { ConnectionBanner } from './connection-banner';
import { TopBar } from './top-bar';

readAddress();
addEventListener('hashchange', readAddress);

/** Milliseconds. Others may add a campaign or change this user's role. */
const refreshInterval = 15_000;
const RETRY = 3000;

/** What every page has around it. It keeps the feed open, so that alarms sound whichever page is shown. */
export function Shell({ children }: { children: ReactNode }): ReactNode {
  const token = useSession((session) => session.token);
  if (!token) return <SignIn />;
  return (
    <SWRConfig
      key={token}
      value={{
        provider: () => new Map(),
        revalidateOnFocus: false,
        onErrorRetry: (_error, _key, _config, again) => void setTimeout(() => void again(), RETRY),
      }}
    >
      <SignedIn token={token}>{children}</SignedIn>
    </SWRConfig>
  );
}

function SignedIn({ token, children }: { token: string; children: ReactNode }): ReactNode {
  const user = useSession((session) => session.user);
  const session = useResource<{ user: Person }>('session', {
    refreshInterval,
    onSuccess: (known) => useSession.setState(known),
  });
  const campaigns = useList<CampaignSummary>('campaigns', { refreshInterval });
  const names = campaigns.data?.map(({ name }) => name);
  const wanted = useWanted(({ campaign }) => campaign);
  const name =
    names?.find((known) => known === wanted) ??
    (campaigns.data?.find(({ finishedAt }) => !finishedAt) ?? campaigns.data?.at(0))?.name;
  useEffect(() => (name ? follow(name, token) : undefined), [name, token]);

  if (!user || !campaigns.data) {
    const error = session.error ?? campaigns.error;
    return (
      <main className="entrance">
        {error ? <Failure error={`${error.message} Trying again.`} /> : <Loading />}
      </main>
    );
  }
  return (
    <CampaignName value={name}>
      <div className="shell">
        <header>
          <TopBar campaigns={campaigns.data} />
          <ConnectionBanner />
          {name && <QueueStrip />}
        </header>
        <div key={name} className="shell-page">
          {children}
        </div>
      </div>
      <AlarmSound />
      <Toasts />
    </CampaignName>
  );
}
