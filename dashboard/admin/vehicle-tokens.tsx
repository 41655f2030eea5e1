import { type ReactNode, useState } from 'react';
import { useLive } from '../live/store';
import { campaignPath, request } from '../session/api';
import { ActionButton } from '../ui/action-button';
import { GuardedButton } from '../ui/dialog';
import { type Made, Secret } from './secret';

export function VehicleTokens({ campaign }: { campaign: string }): ReactNode {
  const vehicles = useLive(({ live }) => live?.vehicles)?.filter(({ hasToken }) => hasToken !== null);
  const [made, setMade] = useState<Made>();
  return (
    <section className="card stack" aria-label="Vehicle tokens">
      <h2>
        Vehicle tokens <small>of {campaign}</small>
      </h2>
      <p className="muted">
        A vehicle with an http or onboard link reports with one.{' '}
        {vehicles?.length === 0 && 'This campaign has no such vehicle.'}
      </p>
      <ul className="accounts">
        {vehicles?.map(({ name, hasToken }) => {
          const path = campaignPath(campaign, 'vehicles', name, 'token');
          const make = async (): Promise<void> =>
            setMade({ name, ...(await request<{ token: string }>('POST', path)) });
          const guard = (verb: string, act: () => Promise<unknown>): ReactNode => (
            <GuardedButton
              className="danger small"
              label={`${verb} the token of ${name}`}
              title={`${verb} the token of ${name}?`}
              warning="It cannot report or take commands by that link until it has been given a new one."
              action={`${verb} it`}
              act={act}
            >
              {verb}
            </GuardedButton>
          );
          return (
            <li key={name} className="row">
              <strong className="grow">{name}</strong>
              <span className={`badge ${hasToken ? 'good' : ''}`}>
                {hasToken ? 'has a token' : 'has none'}
              </span>
              {hasToken ? (
                <>
                  {guard('Replace', make)}
                  {guard('Revoke', () => request('DELETE', path))}
                </>
              ) : (
                <ActionButton className="small" act={make}>
                  Make a token
                </ActionButton>
              )}
            </li>
          );
        })}
      </ul>
      <Secret made={made} />
    </section>
  );
}
