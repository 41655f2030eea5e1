import { Database, type LucideIcon, Map as MapIcon, SquarePlus, Users } from 'lucide-react';
import Link from 'next/link';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { hasRole, type Role } from '#lib/api/roles';
import type { CampaignSummary } from '#lib/api/views';
import { SoundSwitch } from '../alarms/alarm-sound';
import { AbortButton } from '../commanding/abort-button';
import { clockTime } from '../format/time';
import { useClock } from '../live/clock';
import { useLive } from '../live/store';
import { chooseCampaign, pageAddress } from '../session/address';
import { useSession } from '../session/session';
import { options } from '../ui/form';
import { useCampaignName } from './campaign-name';
import { Logo } from './logo';
import { UserMenu } from './user-menu';

const PAGES: { path: string; title: string; Icon: LucideIcon; least: Role }[] = [
  { path: '/', title: 'Control room', Icon: MapIcon, least: 'viewer' },
  { path: '/data/', title: 'Data', Icon: Database, least: 'viewer' },
  { path: '/setup/', title: 'New campaign', Icon: SquarePlus, least: 'operator' },
  { path: '/admin/', title: 'Admin', Icon: Users, least: 'admin' },
];

export function TopBar({ campaigns }: { campaigns: CampaignSummary[] }): ReactNode {
  const name = useCampaignName();
  const here = usePathname().replace(/\/?$/, '/');
  const role = useSession(({ user }) => user?.role ?? 'viewer');
  const campaign = useLive(({ live }) => live?.campaign);
  const named = (isFinished: boolean): string[] =>
    campaigns.flatMap((each) => ((each.finishedAt !== null) === isFinished ? each.name : []));
  return (
    <div className="top-bar">
      <span className="brand">
        <Logo /> <span>Halocline</span>
      </span>
      {name && (
        <select aria-label="Campaign" value={name} onChange={({ target }) => chooseCampaign(target.value)}>
          {options(named(false))}
          {named(true).length > 0 && <optgroup label="Finished">{options(named(true))}</optgroup>}
        </select>
      )}
      {campaign?.simulated && (
        <span className="badge info">Rehearsal{campaign.pace !== 1 && ` ×${campaign.pace}`}</span>
      )}
      {campaign?.finishedAt && <span className="badge">Finished</span>}
      <nav aria-label="Pages">
        {PAGES.filter(({ least }) => hasRole(role, least)).map(({ path, title, Icon }) => (
          <Link
            key={path}
            href={pageAddress(path, name)}
            prefetch={false}
            aria-label={title}
            aria-current={here === path ? 'page' : undefined}
          >
            <Icon /> <span>{title}</span>
          </Link>
        ))}
      </nav>
      {name && <Connection />}
      <SoundSwitch />
      <UserMenu />
      {name && <AbortButton />}
    </div>
  );
}

const STATES = { connecting: 'Connecting', live: 'Live', lost: 'Offline' };

function Connection(): ReactNode {
  const connection = useLive((state) => state.connection);
  const now = useClock();
  return (
    <span className="connection">
      <span className={`signal ${connection}`}>{STATES[connection]}</span>
      <time>{clockTime(now)}</time>
    </span>
  );
}
