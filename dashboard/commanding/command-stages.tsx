import { type ReactNode, useEffect, useState } from 'react';
import type { CommandView, VehicleView } from '#lib/api/views';
import { capitalised } from '../format/quantities';
import { recentTime, toSeconds } from '../format/time';
import { useLive, usePictureTime } from '../live/store';
import { request, withQuery } from '../session/api';
import { useList } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Loaded } from '../ui/states';
import { useMayCommand } from './authority';

const HISTORY = 20;
const TONES: Partial<Record<CommandView['stage'], string>> = {
  proposed: 'info',
  queued: 'warning',
  sent: 'warning',
  acknowledged: 'good',
  executing: 'good',
  rejected: 'critical',
  failed: 'critical',
  expired: 'critical',
};

export function StageBadge({ stage }: Pick<CommandView, 'stage'>): ReactNode {
  return <span className={`badge ${TONES[stage] ?? ''}`}>{stage}</span>;
}

/** The page keeps the time itself, since no event tells of an expiry. */
export function usePastExpiry(command: CommandView | null): boolean {
  const now = usePictureTime();
  return command?.stage === 'sent' && command.expiresAt !== null && now > toSeconds(command.expiresAt);
}

function Stages({ command: { history, id, waiting } }: { command: CommandView }): ReactNode {
  return (
    <ol className="stages" aria-label={`Stages of command ${id}`}>
      {history.map(({ stage, time, actor, link, reason }, k) => (
        <li key={k} className={TONES[stage] === 'critical' ? 'critical' : 'info'}>
          <div className="heading">
            <span>
              <strong>{capitalised(stage)}</strong> <small>{link ?? actor}</small>
            </span>
            <small>{recentTime(time)}</small>
          </div>
          {k === history.length - 1 && reason && <small>{waiting ?? reason}</small>}
        </li>
      ))}
    </ol>
  );
}

export function CommandStages({
  vehicle,
  command,
}: {
  vehicle: VehicleView;
  command: CommandView;
}): ReactNode {
  const path = usePath();
  const mayCancel = useMayCommand(vehicle) && command.stage === 'queued' && command.type !== 'abort';
  const isLive = useLive(({ past }) => !past);
  const isPastExpiry = usePastExpiry(command);
  const [showsEarlier, setShowsEarlier] = useState(false);
  return (
    <div className="stack tight">
      <div className="heading">
        <h3>Latest command: {command.type}</h3>
        {mayCancel && (
          <ActionButton className="small" act={() => request('POST', path('commands', command.id, 'cancel'))}>
            Cancel it
          </ActionButton>
        )}
      </div>
      <Stages command={command} />
      {command.expiresAt && ['queued', 'sent'].includes(command.stage) && (
        <small>
          {isPastExpiry ? 'Its time ran out' : 'It expires'} at {recentTime(command.expiresAt)}.
        </small>
      )}
      {isLive && (
        <details onToggle={({ currentTarget }) => setShowsEarlier(currentTarget.open)}>
          <summary>Earlier commands</summary>
          {showsEarlier && <Earlier command={command} />}
        </details>
      )}
    </div>
  );
}

function Earlier({ command: { vehicle, id, stage } }: { command: CommandView }): ReactNode {
  const resource = useList<CommandView>(withQuery(usePath()('commands'), { vehicle, latest: HISTORY }));
  const { mutate } = resource;
  useEffect(() => void mutate(), [mutate, id, stage]);
  return (
    <Loaded resource={resource}>
      {(commands) =>
        commands
          .filter((other) => other.id !== id)
          .reverse()
          .map((other) => (
            <details key={other.id} className="earlier">
              <summary>
                {recentTime(other.history[0].time)} {other.type} <StageBadge stage={other.stage} />
              </summary>
              <Stages command={other} />
            </details>
          ))
      }
    </Loaded>
  );
}
