import type { ReactNode } from 'react';
import type { CommandView, VehicleView } from '#lib/api/views';
import { length, significant } from '../format/quantities';
import { duration } from '../format/time';
import { pathLength } from '../map/geometry';
import { setDraft } from '../room/room-state';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { useMayCommand } from './authority';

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
  const { id, waypoints, decision, speed, history } = command;
  const path = usePath();
  const mayCommand = useMayCommand(vehicle);
  const start = vehicle.ahead.at(-1) ?? vehicle.position;
  const metres = pathLength(start ? [start, ...waypoints] : waypoints);
  const deepest = Math.max(0, ...waypoints.map(({ depth }) => depth));
  const gain = decision?.candidates.at(0)?.score;
  const decide = (verb: string) => () => request('POST', path('commands', id, verb));
  return (
    <div className="note info stack tight" role="group" aria-label={`Proposal for ${vehicle.name}`}>
      <p>
        <strong>Proposal:</strong> {length(metres)}, {duration(metres / speed)}
        {deepest > 0 && `, down to ${significant(deepest, 3)} m`}.{' '}
        {gain === undefined ? history[0].reason : `Expected gain ${significant(gain, 3)}.`}
      </p>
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
