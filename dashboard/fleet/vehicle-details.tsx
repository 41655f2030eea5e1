import { type ReactNode, useState } from 'react';
import type { VehicleView } from '#lib/api/views';
import { messageOf } from '#lib/core/input-error';
import { useMayCommand } from '../commanding/authority';
import { Candidates } from '../commanding/candidates';
import { CommandStages } from '../commanding/command-stages';
import { ORDERS } from '../commanding/order-panel';
import { Pilot } from '../commanding/pilot';
import { startOf } from '../commanding/proposal-words';
import { StrategyDialog } from '../commanding/strategy-dialog';
import { Sortie } from '../life/launch';
import { type OrderType, setDraft } from '../room/room-state';
import { request } from '../session/api';
import { useHasRole } from '../session/session';
import { usePath } from '../shell/campaign-name';
import { Segmented } from '../ui/segmented';
import { toast } from '../ui/toasts';
import { Autopilot } from './autopilot';
import { LastPosition } from './last-position';
import { Links } from './links';

export function VehicleDetails({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { name, kind, position, command, control, controlReason, strategy, aborted } = vehicle;
  const path = usePath();
  const mayCommand = useMayCommand(vehicle);
  const mayStop = useMayCommand({ ...vehicle, held: true });
  const isOperator = useHasRole('operator');
  const [isChoosing, setIsChoosing] = useState(false);
  const types = (Object.keys(ORDERS) as OrderType[]).filter(
    (type) => kind === 'auv' || (type !== 'surface' && type !== 'profile'),
  );
  const setControl = (mode: string): void =>
    void request('PATCH', path('vehicles', name), { control: mode }).catch((error: unknown) =>
      toast(messageOf(error), true),
    );
  return (
    <div className="details">
      {position && <LastPosition position={position} />}
      <Sortie vehicle={vehicle} />
      <Pilot vehicle={vehicle} />
      <div className="stack tight">
        {isOperator && (
          <>
            <div className="orders">
              {types.map((type) => (
                <button
                  key={type}
                  disabled={type === 'stop' ? !mayStop : !mayCommand || aborted}
                  onClick={() => setDraft({ tool: 'order', vehicle: name, type, points: [] })}
                >
                  {ORDERS[type].title}
                </button>
              ))}
            </div>
            <Segmented
              label="Control"
              value={control}
              options={{ manual: 'Manual', approve: 'Ask me first', auto: 'Auto' }}
              disabled={!mayCommand || aborted}
              onChange={setControl}
            />
          </>
        )}
        {controlReason && <small>{controlReason}</small>}
        <div className="heading">
          <span>
            Strategy: <strong>{strategy}</strong>
          </span>
          {mayCommand && (
            <button className="small" aria-label="Change strategy" onClick={() => setIsChoosing(true)}>
              Change
            </button>
          )}
        </div>
      </div>
      {command?.decision && (
        <Candidates
          decision={command.decision}
          reason={command.history[0].reason}
          start={command.stage === 'proposed' ? startOf(vehicle) : undefined}
        />
      )}
      {command && <CommandStages vehicle={vehicle} command={command} />}
      {vehicle.autopilot && <Autopilot autopilot={vehicle.autopilot} />}
      <Links vehicle={vehicle} />
      {isChoosing && <StrategyDialog vehicle={name} onClose={() => setIsChoosing(false)} />}
    </div>
  );
}
