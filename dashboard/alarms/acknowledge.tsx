import type { ReactNode } from 'react';
import type { AlarmView } from '#lib/api/room-views';
import { request } from '../session/api';
import { useHasRole } from '../session/session';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';

export function Acknowledge({
  alarms,
  children = 'Acknowledge',
}: {
  alarms: AlarmView[];
  children?: string;
}): ReactNode {
  const path = usePath();
  if (!useHasRole('operator')) return null;
  const act = async (): Promise<void> => {
    for (const { id } of alarms) await request('POST', path('alarms', id, 'acknowledge'));
  };
  return (
    <ActionButton className="small" act={act}>
      {children}
    </ActionButton>
  );
}
