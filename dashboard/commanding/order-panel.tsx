import { type ReactNode, useEffect, useState } from 'react';
import type { VerdictView } from '#lib/api/room-views';
import type { VehicleView } from '#lib/api/views';
import type { GeoPosition } from '#lib/core/geo/point';
import { messageOf } from '#lib/core/input-error';
import { length } from '../format/quantities';
import { duration } from '../format/time';
import { usePicture } from '../live/store';
import { PointList } from '../map/point-list';
import { DraftPanel } from '../room/draft-panel';
import {
  addPoint,
  type Draft,
  type OrderDraft,
  type OrderType,
  POINTS_NEEDED,
  setDraft,
  setPoints,
  useRoom,
} from '../room/room-state';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Form, Labelled } from '../ui/form';
import { useMayCommand } from './authority';

export const ORDERS: Record<OrderType, { title: string; effect: string }> = {
  path: { title: 'Go to', effect: 'It goes through the points, surfaces and holds station.' },
  hold: { title: 'Hold', effect: 'It holds station at the surface, where it last reported.' },
  surface: { title: 'Surface', effect: 'It comes up wherever it is, and stays there.' },
  home: { title: 'Home', effect: 'It takes a safe route to its end point, or else its start.' },
  stop: { title: 'Stop', effect: 'It ends its plan, floats up and drifts.' },
  survey: {
    title: 'Survey',
    effect: 'Draw a polygon. It goes back and forth across it, surfaces and holds station.',
  },
  transect: {
    title: 'Transect',
    effect: 'Draw a line. It follows it up and down, surfaces and holds station.',
  },
  profile: {
    title: 'Profile',
    effect: 'Choose a station. It spirals down there and up again, and holds station.',
  },
};

/** Milliseconds: after an edit, and then between checks, since the vehicle moves. */
const [SETTLE, RECHECK] = [150, 2000];

export function OrderPanel({ draft }: { draft: Draft & OrderDraft }): ReactNode {
  const vehicle = usePicture(({ vehicles }) => vehicles.find(({ name }) => name === draft.vehicle));
  return vehicle && <Order draft={draft} vehicle={vehicle} />;
}

function Order({ draft, vehicle }: { draft: Draft & OrderDraft; vehicle: VehicleView }): ReactNode {
  const { type, points, proposal } = draft;
  const { name, kind, control, command } = vehicle;
  const commands = usePath()('commands');
  const verdict = useRoom((room) => room.verdict);
  const mayCommand = useMayCommand({ ...vehicle, held: vehicle.held || type === 'stop' });
  const [failure, setFailure] = useState<string>();
  const isBlank = points.length < (POINTS_NEEDED[type] ?? 0);
  const isTask = type !== 'path' && type in POINTS_NEEDED;

  useEffect(() => {
    if (isBlank) return;
    let isCurrent = true;
    const check = (): void =>
      void request<VerdictView>('POST', `${commands}/check`, orderOf(draft))
        .then(
          (answer) => isCurrent && (useRoom.setState({ verdict: answer }), setFailure(undefined)),
          (error: unknown) =>
            isCurrent && (useRoom.setState({ verdict: undefined }), setFailure(messageOf(error))),
        )
        .then(() => isCurrent && (timer = setTimeout(check, RECHECK)));
    let timer = setTimeout(check, SETTLE);
    return () => ((isCurrent = false), clearTimeout(timer));
  }, [commands, draft, isBlank]);

  // The planner may have replaced the proposal since the edit began. The edit then answers the newer one.
  const edited = proposal && command?.stage === 'proposed' ? command.id : undefined;
  const send = async (): Promise<void> => {
    await (edited
      ? request('POST', `${commands}/${encodeURIComponent(edited)}/edit`, { waypoints: points })
      : request('POST', commands, orderOf(draft)));
    setDraft(undefined);
  };

  const takeDetour = (detour: GeoPosition[]): void => setDraft({ ...draft, type: 'path', points: detour });

  return (
    <DraftPanel title={`${proposal ? 'Edit the proposal' : ORDERS[type].title}: ${name}`}>
      <p className="muted">
        {ORDERS[type].effect} {control !== 'manual' && !edited && 'Its control becomes manual.'}
      </p>
      {type in POINTS_NEEDED && (
        <PointList
          places={points}
          onChange={setPoints}
          onAdd={addPoint}
          extra={(point, k) =>
            kind === 'auv' &&
            !isTask && (
              <label className="depth">
                <input
                  type="number"
                  min={0}
                  step="any"
                  aria-label={`Depth of point ${k + 1} in metres`}
                  value={Number(point.depth.toFixed(2))}
                  onChange={({ target }) =>
                    setPoints(points.with(k, { ...point, depth: Number(target.value) }))
                  }
                />
                m
              </label>
            )
          }
        />
      )}
      {isTask && <TaskSettings draft={draft} canDive={kind === 'auv'} />}
      <Form
        action="Send"
        submit={send}
        disabled={!verdict?.safe || !mayCommand}
        onCancel={() => setDraft(undefined)}
      >
        {!isBlank && (
          <Verdict
            verdict={verdict}
            failure={failure}
            onDetour={type in POINTS_NEEDED ? takeDetour : undefined}
          />
        )}
      </Form>
    </DraftPanel>
  );
}

function orderOf({ vehicle, type, points, settings }: Draft & OrderDraft): object {
  const places = points.map(({ lat, lon }) => ({ lat, lon }));
  const shapes: Partial<Record<OrderType, object>> = {
    path: { waypoints: points },
    survey: { polygon: places, ...settings },
    transect: { line: places, ...settings },
    profile: { ...places[0], ...settings },
  };
  return { vehicle, type, ...shapes[type] };
}

function TaskSettings({ draft, canDive }: { draft: Draft & OrderDraft; canDive: boolean }): ReactNode {
  const { type, settings } = draft;
  const box = (key: 'depth' | 'spacing' | 'bearing', label: string, placeholder: string): ReactNode => (
    <Labelled label={label}>
      <input
        type="number"
        min={0}
        step="any"
        placeholder={placeholder}
        value={settings?.[key] ?? ''}
        onChange={({ target: { value } }) =>
          setDraft({ ...draft, settings: { ...settings, [key]: value === '' ? undefined : Number(value) } })
        }
      />
    </Labelled>
  );
  return (
    <div className="columns narrow">
      {canDive && box('depth', type === 'profile' ? 'Down to (m)' : 'Depth (m)', 'All layers')}
      {type === 'survey' && box('spacing', 'Lanes apart (m)', 'Five lanes')}
      {type === 'survey' && box('bearing', 'Bearing (°)', 'Longest side')}
    </div>
  );
}

function Verdict({
  verdict,
  failure,
  onDetour,
}: {
  verdict: VerdictView | undefined;
  failure: string | undefined;
  onDetour: ((detour: GeoPosition[]) => void) | undefined;
}): ReactNode {
  const detour = onDetour && verdict?.detour;
  return (
    <div role="status" className={`note ${verdict ? (verdict.safe ? 'good' : 'critical') : 'plain'}`}>
      {!verdict && (failure ?? 'Running the safety check…')}
      {verdict?.safe && (
        <>
          <strong>It passes the safety check.</strong>{' '}
          {verdict.distance >= 1 && `${length(verdict.distance)}, about ${duration(verdict.seconds)}.`}
        </>
      )}
      {verdict?.reason && (
        <>
          <strong>The safety check refuses it.</strong> {verdict.reason}
        </>
      )}
      {detour && (
        <div className="row actions">
          <button type="button" className="small" onClick={() => onDetour(detour)}>
            Use a safe route
          </button>
        </div>
      )}
    </div>
  );
}
