import { type ReactNode, useState } from 'react';
import { useMayAct } from '../commanding/authority';
import { usePicture } from '../live/store';
import { useView } from '../map/map-context';
import { PointList } from '../map/point-list';
import { Effects, useChange } from '../mission/change-settings';
import { DraftPanel } from '../room/draft-panel';
import { addPoint, type Draft, setDraft, setPoints } from '../room/room-state';
import { request } from '../session/api';
import type { CampaignFile } from '../setup/campaign-file';
import { usePath } from '../shell/campaign-name';
import { Form, Labelled } from '../ui/form';
import type { Progress } from './use-progress';

const WEIGHTS = { 3: 'More', 10: 'Much more', 100: 'Above all', 0: 'Not at all' };

export function Regions({ progress }: { progress: Progress | undefined }): ReactNode {
  const { regions, document } = usePicture(({ campaign }) => campaign);
  const [mayAct, { propose, dialog }] = [useMayAct(), useChange()];
  return (
    <section className="block">
      <div className="heading">
        <h2>Regions of interest</h2>
        {mayAct && (
          <button className="small" onClick={() => setDraft({ tool: 'region', points: [] })}>
            Draw a region
          </button>
        )}
      </div>
      {regions.length === 0 && <small>There are none, so all the water matters alike.</small>}
      {regions.map(({ name, weight }, k) => {
        const own = progress?.now.regions.find((region) => region.name === name);
        return (
          <div key={k} className="row">
            <span className="grow">
              {name}{' '}
              <small>
                counts ×{weight}
                {own && `, error ${progress?.yardstick.text(progress.yardstick.valueOf(own)) ?? ''}`}
              </small>
            </span>
            {mayAct && (
              <button
                className="small"
                aria-label={`Remove ${name}`}
                onClick={() =>
                  propose(`Remove ${name}?`, { regions: (document as CampaignFile).regions?.toSpliced(k, 1) })
                }
              >
                Remove
              </button>
            )}
          </div>
        );
      })}
      {dialog}
    </section>
  );
}

export function RegionPanel({ draft: { points } }: { draft: Draft }): ReactNode {
  const path = usePath()();
  const { document, revision } = usePicture(({ campaign }) => campaign);
  const [weight, setWeight] = useState(10);
  const withRegion = (name?: string): object => ({
    revision,
    regions: [
      ...((document as CampaignFile).regions ?? []),
      { name, boundary: points.map(({ lat, lon }) => ({ lat, lon })), weight },
    ],
  });
  const save = async ({ name }: Record<string, string>): Promise<void> => {
    await request('PATCH', path, withRegion(name.trim() || undefined));
    setDraft(undefined);
  };
  return (
    <DraftPanel title="New region of interest">
      <p className="muted">
        The planner gives this water more of the vehicles' time, from their next plans on.
      </p>
      <PointList places={points} onChange={setPoints} onAdd={addPoint} />
      <Form
        action="Save region"
        submit={save}
        disabled={!useMayAct() || points.length < 3}
        onCancel={() => setDraft(undefined)}
      >
        <div className="columns two">
          <Labelled label="Name">
            <input name="name" maxLength={100} autoComplete="off" />
          </Labelled>
          <Labelled label="It matters">
            <select value={weight} onChange={({ target }) => setWeight(Number(target.value))}>
              {Object.entries(WEIGHTS).map(([value, text]) => (
                <option key={value} value={value}>
                  {text} (×{value})
                </option>
              ))}
            </select>
          </Labelled>
        </div>
        {points.length >= 3 && <Effects change={withRegion()} />}
      </Form>
    </DraftPanel>
  );
}

export function RegionOutlines(): ReactNode {
  const regions = usePicture(({ campaign }) => campaign.regions);
  const { points, project } = useView();
  return regions.map(({ name, boundary }, k) => {
    if (!boundary) return null;
    const top = boundary.map(project).reduce((highest, corner) => (corner.y < highest.y ? corner : highest));
    return (
      <svg key={k} className="overlay" role="img" aria-label={`Region of interest: ${name}`}>
        <polygon className="casing" points={points(boundary)} />
        <polygon className="region" points={points(boundary)} />
        <text className="label" x={top.x} y={top.y - 8} textAnchor="middle">
          {name}
        </text>
      </svg>
    );
  });
}
