import type { ReactNode } from 'react';
import type { CommandView, VehicleView } from '#lib/api/views';
import { setDraft } from '../room/room-state';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { useMayCommand } from './authority';
import { whatItDoes, whyItDoes } from './proposal-words';

/** It can be edited only in the campaign that `isShown` on the map. */
export function Proposal({
  vehicle,
  command,
  isShown,
}: {
  vehicle: VehicleView;
  command: CommandView;
  isShown: boolean;
}): ReactNode {
  const { id, waypoints } = command;
  const path = usePath();
  const mayCommand = useMayCommand(vehicle);
  const decide = (verb: string) => () => request('POST', path('commands', id, verb));
  return (
    <div className="note info stack tight" role="group" aria-label={`Proposal for ${vehicle.name}`}>
      <p>
        <strong>Proposal.</strong> {whatItDoes(vehicle, command)}
      </p>
      <p>{whyItDoes(vehicle, command)}</p>
      {mayCommand && (
        <div className="row">
          <ActionButton className="primary grow" act={decide('approve')}>
            Approve
          </ActionButton>
          {isShown && (
            <button
              onClick={() =>
                setDraft({
                  tool: 'order',
                  vehicle: vehicle.name,
                  type: 'path',
                  proposal: id,
                  points: waypoints,
                })
              }
            >
              Edit
            </button>
          )}
          <ActionButton act={decide('reject')}>Reject</ActionButton>
        </div>
      )}
    </div>
  );
}
