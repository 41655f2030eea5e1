import { type ReactNode, useState } from 'react';
import type { CommandView, VehicleView } from '#lib/api/views';
import { type Api, campaignPath, describe } from '../session/api';
import { vehicleColour } from './colours';
import { ContactAge } from './contact-age';
import { Messages } from './messages';

interface Props {
  api: Api;
  campaign: string;
  vehicle: VehicleView;
  index: number;
}

const MODES: VehicleView['control'][] = ['manual', 'approve', 'auto'];

export function VehicleCard({ api, campaign, vehicle, index }: Props): ReactNode {
  const { name, position, budget, command, planner } = vehicle;
  const [failure, setFailure] = useState<string>();
  const act = (method: string, path: string[], body?: unknown): void => {
    api.request(campaignPath(campaign, ...path), method, body).then(
      () => setFailure(undefined),
      (error: unknown) => setFailure(describe(error)),
    );
  };
  const left = Math.max(0, budget.distance - budget.used);
  const faults = [vehicle.error, ...vehicle.links.map((link) => (link.up ? null : link.reason))].filter(
    (fault) => fault !== null,
  );

  return (
    <article className="vehicle" aria-label={name} style={{ borderLeftColor: vehicleColour(index) }}>
      <div className="row">
        <h2>{name}</h2>
        <span className="muted">
          {vehicle.kind.toUpperCase()} · {vehicle.strategy}
          {vehicle.steering === 'onboard' && ' on board'}
        </span>
      </div>
      <dl>
        <dt>Position</dt>
        <dd>{position ? `${position.lat.toFixed(5)}°, ${position.lon.toFixed(5)}°` : 'not reported'}</dd>
        <dt>State</dt>
        <dd>{vehicle.mode === 'external' ? 'under other control' : (vehicle.mode ?? '–')}</dd>
        <dt>Depth</dt>
        <dd>{position ? `${position.depth.toFixed(1)} m` : '–'}</dd>
        <dt>Last contact</dt>
        <dd>
          <ContactAge time={vehicle.lastContact} />
        </dd>
        <dt>Battery</dt>
        <dd>{vehicle.battery === null ? '–' : `${vehicle.battery.toFixed(0)}%`}</dd>
        <dt>Budget left</dt>
        <dd>
          {(left / 1000).toFixed(2)} of {budget.distance / 1000} km
        </dd>
        <dt>Links up</dt>
        <dd>{vehicle.links.flatMap((link) => (link.up ? [link.name] : [])).join(', ') || 'none'}</dd>
        {vehicle.satellite && (
          <>
            <dt>Satellite today</dt>
            <dd>
              {(vehicle.satellite.used / 1000).toFixed(1)} of {vehicle.satellite.allowance / 1000} kB
            </dd>
          </>
        )}
      </dl>
      <progress aria-label="Budget left" value={left} max={budget.distance} />
      {faults.map((fault) => (
        <p key={fault} className="fault">
          {fault}
        </p>
      ))}
      {planner ? (
        <p className={planner.outcome === 'blocked' ? 'fault' : undefined}>
          <strong>{planner.outcome === 'finished' ? 'Finished.' : 'Holding.'}</strong> {planner.reason}
        </p>
      ) : (
        command && <CommandSummary command={command} />
      )}
      {command?.stage === 'proposed' && (
        <div className="row">
          <button className="primary" onClick={() => act('POST', ['commands', command.id, 'approve'])}>
            Approve
          </button>
          <button onClick={() => act('POST', ['commands', command.id, 'reject'])}>Reject</button>
        </div>
      )}
      {vehicle.aborted ? (
        <div className="row">
          <strong className="fault">Aborted</strong>
          <button onClick={() => act('PATCH', ['vehicles', name], { aborted: false })}>Release</button>
        </div>
      ) : (
        <div className="segments" role="group" aria-label="Control">
          {MODES.map((control) => (
            <button
              key={control}
              aria-pressed={control === vehicle.control}
              onClick={() => act('PATCH', ['vehicles', name], { control })}
            >
              {control}
            </button>
          ))}
        </div>
      )}
      {vehicle.control !== 'auto' && vehicle.controlReason && (
        <p className="muted">{vehicle.controlReason}</p>
      )}
      <div className="row">
        <button onClick={() => act('POST', ['commands'], { vehicle: name, type: 'stop' })}>Stop</button>
        <button
          className="danger"
          onClick={() => {
            if (confirm(`Abort ${name}? It will stop and drift until you release it.`))
              act('POST', ['commands'], { vehicle: name, type: 'abort' });
          }}
        >
          Abort
        </button>
      </div>
      <Messages vehicle={vehicle} />
      {failure && (
        <p role="alert" className="fault">
          {failure}
        </p>
      )}
    </article>
  );
}

function CommandSummary({
  command: { type, waypoints, stage, history },
}: {
  command: CommandView;
}): ReactNode {
  const latest = history[history.length - 1];
  return (
    <p className="command">
      <strong>
        {type === 'path' ? `Path of ${waypoints.length} waypoint${waypoints.length === 1 ? '' : 's'}` : type}
      </strong>
      : {stage}
      <br />
      <span className="muted">
        {latest.time.slice(11, 19)} UTC · {latest.reason}
      </span>
    </p>
  );
}
