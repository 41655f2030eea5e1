import type { VehicleView } from '#lib/api/views';
import { useLive } from '../live/store';
import { useHasRole, useUserName } from '../session/session';

/** Whether this user may change anything: an operator who is looking at the present. The server checks again. */
export function useMayAct(): boolean {
  const isLive = useLive(({ connection, past }) => connection === 'live' && !past);
  return useHasRole('operator') && isLive;
}

export function useMayCommand({ pilot, held }: VehicleView): boolean {
  const name = useUserName();
  return useMayAct() && held && (!pilot || pilot.name === name);
}
