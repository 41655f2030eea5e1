import type { ReactNode } from 'react';
import { useMayAct } from '../commanding/authority';
import { usePicture } from '../live/store';
import { PointList } from '../map/point-list';
import { DraftPanel } from '../room/draft-panel';
import { addPoint, type Draft, setDraft, setPoints } from '../room/room-state';
import { request } from '../session/api';
import type { CampaignFile } from '../setup/campaign-file';
import { usePath } from '../shell/campaign-name';
import { Form } from '../ui/form';
import { Effects } from './change-settings';

export function KeepOutPanel({
  draft: { points, replaces, revision },
}: {
  draft: Draft & { tool: 'keep-out' };
}): ReactNode {
  const path = usePath()();
  const campaign = usePicture((picture) => picture.campaign);
  const others = (campaign.document as CampaignFile).area.keepOut ?? [];
  const corners = points.map(({ lat, lon }) => ({ lat, lon }));
  // A new one joins whatever there is now. An edit goes by its place in the list as that was.
  const change =
    replaces === undefined
      ? { revision: campaign.revision, keepOut: [...others, corners] }
      : { revision, keepOut: others.toSpliced(replaces, 1, corners) };
  const save = async (): Promise<void> => {
    await request('PATCH', path, change);
    setDraft(undefined);
  };
  return (
    <DraftPanel title={replaces === undefined ? 'New keep-out' : 'Edit the keep-out'}>
      <PointList places={points} onChange={setPoints} onAdd={addPoint} />
      <Form
        action="Save keep-out"
        submit={save}
        disabled={!useMayAct() || points.length < 3}
        onCancel={() => setDraft(undefined)}
      >
        <small>
          Give three or more corners, in order. A running plan that crosses it raises an alarm, but is not
          stopped.
        </small>
        {points.length >= 3 && <Effects change={change} />}
      </Form>
    </DraftPanel>
  );
}
