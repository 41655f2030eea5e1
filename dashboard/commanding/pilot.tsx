import type { ReactNode } from 'react';
import type { AccountView } from '#lib/api/people';
import type { VehicleView } from '#lib/api/views';
import { request } from '../session/api';
import { useHasRole, useUserName } from '../session/session';
import { useList } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Form, Labelled, options } from '../ui/form';
import { useMayAct } from './authority';

function usePilotAction({ name }: VehicleView): (action: string, body?: object) => () => Promise<unknown> {
  const path = usePath();
  return (action, body) => () => request('POST', path('vehicles', name, 'pilot', action), body);
}

/** Who is in charge, and what this user can do about it. */
export function Pilot({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { pilot } = vehicle;
  const [me, mayAct, isAdmin, act] = [
    useUserName(),
    useMayAct(),
    useHasRole('admin'),
    usePilotAction(vehicle),
  ];
  const isMine = pilot?.name === me;
  const users = useList<AccountView>(isMine && mayAct ? 'users' : null).data ?? [];
  const others = users.filter(({ name, role }) => name !== me && role !== 'viewer').map(({ name }) => name);
  return (
    <div className="stack tight">
      <div className="row">
        <span className="grow">
          {pilot ? (
            <>
              Pilot: <strong>{isMine ? 'you' : pilot.name}</strong>
            </>
          ) : (
            <span className="muted">No pilot in charge</span>
          )}
        </span>
        {mayAct && !pilot && (
          <ActionButton className="small" act={act('take')}>
            Take charge
          </ActionButton>
        )}
        {mayAct && isMine && (
          <ActionButton className="small" act={act('release')}>
            Stand down
          </ActionButton>
        )}
        {mayAct && pilot && !isMine && (
          <>
            {pilot.requests.includes(me) ? (
              <ActionButton className="small" act={act('decline', { name: me })}>
                Withdraw request
              </ActionButton>
            ) : (
              <ActionButton className="small" act={act('request')}>
                Ask for handover
              </ActionButton>
            )}
            {isAdmin && (
              <ActionButton className="small" act={act('take')}>
                Take over
              </ActionButton>
            )}
          </>
        )}
      </div>
      {others.length > 0 && (
        <details>
          <summary>Hand over to someone</summary>
          <Form
            className="inline-form secondary"
            action="Hand over"
            submit={({ to }) => act('handover', { to })()}
          >
            <Labelled label="Next pilot">
              <select name="to">{options(others)}</select>
            </Labelled>
          </Form>
        </details>
      )}
    </div>
  );
}

/** Shown to the pilot, whether or not the vehicle's card is open. */
export function HandoverRequests({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const [me, mayAct, act] = [useUserName(), useMayAct(), usePilotAction(vehicle)];
  if (!mayAct || vehicle.pilot?.name !== me) return null;
  return vehicle.pilot.requests.map((name) => (
    <div key={name} className="note warning row" role="status">
      <span className="grow">{name} asks to take over.</span>
      <ActionButton className="small primary" act={act('handover', { to: name })}>
        Hand over
      </ActionButton>
      <ActionButton className="small" act={act('decline', { name })}>
        Decline
      </ActionButton>
    </div>
  ));
}
