import { OctagonX } from 'lucide-react';
import type { ReactNode } from 'react';
import { request } from '../session/api';
import { useHasRole } from '../session/session';
import { usePath } from '../shell/campaign-name';
import { GuardedButton } from '../ui/dialog';
import { toast } from '../ui/toasts';

/** Aborts one vehicle, or all. It is never disabled: a request may get through when the feed does not. */
export function AbortButton({ vehicle }: { vehicle?: string }): ReactNode {
  const path = usePath();
  if (!useHasRole('operator')) return null;
  const who = vehicle ?? 'every vehicle';
  const abort = async (): Promise<void> => {
    await (vehicle
      ? request('POST', path('commands'), { vehicle, type: 'abort' })
      : request('POST', path('abort')));
    toast(`The abort of ${who} is queued on every link.`);
  };
  return (
    <GuardedButton
      title={`Abort ${who}?`}
      warning={`${vehicle ?? 'Each vehicle'} ends its plan, floats up and drifts, and takes no command until the abort is released. One that is under water hears this only when it has a link.`}
      action="Abort now"
      act={abort}
      label={vehicle && `Abort ${vehicle}`}
      className={vehicle ? 'danger small' : 'danger solid'}
    >
      {vehicle ? (
        'Abort'
      ) : (
        <>
          <OctagonX /> Abort all
        </>
      )}
    </GuardedButton>
  );
}
