import { ChevronDown } from 'lucide-react';
import { type CSSProperties, memo, type ReactNode, useEffect, useRef } from 'react';
import type { VehicleView } from '#lib/api/views';
import { ALARM_TITLES } from '../alarms/alarm-titles';
import { AbortButton } from '../commanding/abort-button';
import { useMayCommand } from '../commanding/authority';
import { StageBadge, usePastExpiry } from '../commanding/command-stages';
import { HandoverRequests } from '../commanding/pilot';
import { Proposal } from '../commanding/proposal';
import { bearing, capitalised, length } from '../format/quantities';
import { duration, toSeconds } from '../format/time';
import { NotHeld } from '../life/not-held';
import { usePicture, usePictureTime } from '../live/store';
import { selectVehicle } from '../room/room-state';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { VehicleDetails } from './vehicle-details';
import { VehicleSymbol } from './vehicle-symbol';
import { type Whereabouts, whereaboutsOf } from './whereabouts';

const CONTROL = { manual: 'Manual', approve: 'Asks first', auto: 'Auto' };

export const VehicleCard = memo(function VehicleCard({
  vehicle,
  colour,
  isSelected,
}: {
  vehicle: VehicleView;
  colour: string;
  isSelected: boolean;
}): ReactNode {
  const { name, kind, position, command, control, pilot, aborted, error, planner } = vehicle;
  const hindrance = vehicle.autopilot?.hindrance;
  const path = usePath();
  const mayCommand = useMayCommand(vehicle);
  const now = usePictureTime();
  const where = whereaboutsOf(
    vehicle,
    now,
    usePicture(({ campaign }) => campaign.pace),
  );
  const alarms = usePicture((picture) => picture.alarms).filter(
    ({ subject, clearedAt }) => subject === name && !clearedAt,
  );
  const [state, tone] = stateOf(vehicle, where);
  const isPastExpiry = usePastExpiry(command);
  const card = useRef<HTMLElement>(null);
  useEffect(() => {
    if (isSelected) card.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [isSelected]);

  return (
    <article
      ref={card}
      className={isSelected ? 'vehicle-card selected' : 'vehicle-card'}
      aria-label={name}
      style={{ '--own': colour } as CSSProperties}
    >
      <div className="heading">
        <h2 className="grow">
          <button
            className="quiet"
            aria-expanded={isSelected}
            onClick={() => selectVehicle(isSelected ? undefined : name, position)}
          >
            <VehicleSymbol kind={kind} heading={0} /> <span>{name}</span> <ChevronDown />
          </button>
        </h2>
        <span className={`badge ${tone}`}>{state}</span>
        <AbortButton vehicle={name} />
      </div>
      <Vitals vehicle={vehicle} where={where} now={now} />
      <p className="row summary">
        <span className="grow muted">
          {CONTROL[control]}
          {vehicle.steering === 'onboard' && ', on board'}
          {pilot && ` · Pilot ${pilot.name}`}
        </span>
        {command && (
          <>
            {capitalised(command.type)} <StageBadge stage={command.stage} />
          </>
        )}
      </p>
      {alarms.length > 0 && (
        <p className="row">
          {[...new Map(alarms.map((alarm) => [alarm.kind, alarm])).values()].map((alarm) => (
            <span key={alarm.kind} className={`badge ${alarm.severity}`}>
              {ALARM_TITLES[alarm.kind]}
            </span>
          ))}
        </p>
      )}
      {isPastExpiry && (
        <p className="note warning">
          The command is past its expiry, and unconfirmed. It may never have arrived.
        </p>
      )}
      {where?.certainty === 'stale' && vehicle.held && (
        <p className="note warning">Its position is {duration(where.age)} old.</p>
      )}
      {vehicle.drift && (
        <p className={`note ${vehicle.drift.leavesIn === null ? 'plain' : 'critical'}`}>
          It is drifting towards {bearing(vehicle.drift.course)} at {vehicle.drift.speed.toFixed(2)} m/s.
        </p>
      )}
      {error && <p className="note critical">{error}</p>}
      {hindrance && (control === 'manual' || hindrance !== planner?.reason) && (
        <p className="note warning">{hindrance}</p>
      )}
      {aborted && (
        <div className="note critical row">
          <span className="grow">
            {command?.type === 'abort' && ['queued', 'sent'].includes(command.stage)
              ? 'It has not confirmed the abort yet.'
              : 'The abort is latched.'}
          </span>
          {mayCommand && (
            <ActionButton
              className="small"
              act={() => request('PATCH', path('vehicles', name), { aborted: false })}
            >
              Release abort
            </ActionButton>
          )}
        </div>
      )}
      {planner && control !== 'manual' && command?.stage !== 'proposed' && (
        <p className="note plain">
          <strong>Planner {planner.outcome}.</strong> {planner.reason}
        </p>
      )}
      {vehicle.warnings.map((warning) => (
        <p key={warning} className="note warning">
          {warning}
        </p>
      ))}
      <NotHeld vehicle={vehicle} />
      <HandoverRequests vehicle={vehicle} />
      {command?.stage === 'proposed' && vehicle.steering === 'shore' && (
        <Proposal key={command.id} vehicle={vehicle} command={command} isShown />
      )}
      {isSelected && <VehicleDetails vehicle={vehicle} />}
    </article>
  );
});

function stateOf(
  { aborted, mode, kind, ahead, lastContact, held }: VehicleView,
  where: Whereabouts | undefined,
): [text: string, tone: string] {
  if (aborted) return ['Aborted', 'critical'];
  if (!held) return ['Not held', ''];
  if (!where) return [lastContact ? 'No position' : 'Not heard yet', ''];
  if (where.certainty === 'stale') return ['Stale', 'warning'];
  if (mode === 'error') return ['Error', 'critical'];
  if (mode && !['idle', 'executing'].includes(mode)) return [capitalised(mode), 'warning'];
  if (where.certainty !== 'fixed') return ['Diving', 'info'];
  if (kind === 'auv') return ['At surface', 'good'];
  return [ahead.length > 0 ? 'Under way' : 'Holding', 'good'];
}

function Vitals({
  vehicle,
  where,
  now,
}: {
  vehicle: VehicleView;
  where: Whereabouts | undefined;
  now: number;
}): ReactNode {
  const { position, battery, link, lastContact, budget, kind } = vehicle;
  const limits = usePicture(({ campaign }) => campaign.alarms);
  const left = Math.max(0, budget.distance - budget.used);
  const isUp = where?.certainty === 'fixed' && (where.surfacesIn ?? 0) < 1;
  const surfacesIn = isUp ? undefined : where?.surfacesIn;
  const isOld = where?.certainty === 'stale' || where?.certainty === 'projected';
  const vital = (title: string, text: string | null | undefined, tone?: string | false): ReactNode => (
    <div>
      <dt>{title}</dt>
      <dd className={tone ? `toned ${tone}` : undefined}>{text ?? '–'}</dd>
    </div>
  );
  const level = (title: string, text: string, perCent: number, limit: number): ReactNode => (
    <div>
      <dt>{title}</dt>
      <dd className={perCent < limit ? 'toned critical' : 'good'}>
        {text} <i className="level" style={{ '--level': `${perCent}%` } as CSSProperties} />
      </dd>
    </div>
  );
  return (
    <dl className="vitals">
      {vital(
        'Last contact',
        lastContact && `${duration(now - toSeconds(lastContact))} ago`,
        where?.certainty === 'stale' && 'warning',
      )}
      {vital(
        'Link',
        link ?? (lastContact && 'None'),
        !link && !!lastContact && surfacesIn === undefined && 'warning',
      )}
      {kind === 'asv'
        ? vital('Speed', position?.speed?.toFixed(1).concat(' m/s'))
        : vital(
            'Surfacing',
            surfacesIn === undefined
              ? null
              : surfacesIn >= 0
                ? `in ${duration(surfacesIn)}`
                : `${duration(-surfacesIn)} late`,
            where?.certainty === 'stale' && surfacesIn !== undefined && 'warning',
          )}
      {vital(isOld ? 'Last depth' : 'Depth', position && `${Math.max(0, position.depth).toFixed(1)} m`)}
      {battery === null
        ? vital('Battery', null)
        : level('Battery', `${battery.toFixed(0)}%`, battery, limits.battery)}
      {level('Budget left', length(left), (100 * left) / budget.distance, limits.budget)}
    </dl>
  );
}
