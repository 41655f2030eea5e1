import type { ReactNode } from 'react';
import type { VehicleView } from '#lib/api/views';
import { useMayAct } from '../commanding/authority';
import { usePicture } from '../live/store';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { ForcibleButton } from './forcible-button';

/** One campaign at a time holds a vehicle. */
export function NotHeld({ vehicle: { name, held, holder } }: { vehicle: VehicleView }): ReactNode {
  const [path, mayAct] = [usePath(), useMayAct()];
  const isFinished = usePicture(({ campaign }) => campaign.finishedAt !== null);
  if (held || isFinished) return null;
  return (
    <div className="note warning row">
      <span className="grow">
        {holder ? `The campaign ${holder.campaign} holds it, as ${holder.vehicle}.` : 'No campaign holds it.'}
      </span>
      {mayAct && (
        <ForcibleButton
          title={`Take ${name} into this campaign?`}
          warning="This campaign then connects to it, and any other lets go. A latched abort comes with it."
          action="Take it"
          act={(force) => request('POST', path('vehicles', name, 'take'), { force })}
        >
          Take it here
        </ForcibleButton>
      )}
    </div>
  );
}
