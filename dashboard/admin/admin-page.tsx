import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { AuditView } from '#lib/api/people';
import { dateTime } from '../format/time';
import { useHasRole } from '../session/session';
import { useList } from '../session/use-resource';
import { useCampaignName } from '../shell/campaign-name';
import { Empty, Loaded } from '../ui/states';
import { ApiTokens, Users } from './accounts';
import { PublicMaps } from './public-maps';
import { VehicleTokens } from './vehicle-tokens';
import { Webhook } from './webhook';

const AUDIT_ROWS = 50;

export function AdminPage(): ReactNode {
  const campaign = useCampaignName();
  if (!useHasRole('admin'))
    return (
      <main className="page grow">
        <Empty Icon={Lock} title="This page is for admins">
          They manage users and tokens.
        </Empty>
      </main>
    );
  return (
    <main className="page">
      <h1>Admin</h1>
      <div className="admin">
        <Users />
        <ApiTokens />
        <PublicMaps />
        {campaign && <VehicleTokens campaign={campaign} />}
        {campaign && <Webhook campaign={campaign} />}
      </div>
      <Audit />
    </main>
  );
}

function Audit(): ReactNode {
  return (
    <section className="card stack">
      <h2>Latest sign-ins and changes</h2>
      <Loaded resource={useList<AuditView>('audit?limit=10000', { refreshInterval: 10_000 })}>
        {(entries) =>
          entries.length === 0 ? (
            <p className="muted">There are none yet.</p>
          ) : (
            <table>
              <thead>
                <tr>
                  <th>Time</th>
                  <th>Who</th>
                  <th>What</th>
                </tr>
              </thead>
              <tbody>
                {entries
                  .slice(-AUDIT_ROWS)
                  .reverse()
                  .map(({ time, actor, action }, k) => (
                    <tr key={k}>
                      <td>{dateTime(time)}</td>
                      <td>{actor}</td>
                      <td>{action}</td>
                    </tr>
                  ))}
              </tbody>
            </table>
          )
        }
      </Loaded>
    </section>
  );
}
