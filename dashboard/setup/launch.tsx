import { Download } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import type { DraftView, InstallationView } from '#lib/api/room-views';
import type { CampaignSummary } from '#lib/api/views';
import { chooseCampaign, pageAddress } from '../session/address';
import { request, withQuery } from '../session/api';
import { useList, useResource } from '../session/use-resource';
import { ActionButton } from '../ui/action-button';
import { GuardedButton } from '../ui/dialog';
import { type CampaignFile, downloadCampaign } from './campaign-file';
import { SpeedSelect } from '../ui/speed-select';
import { hasWater, replaceFile } from './setup-state';

const SPEEDS = [1, 10, 30, 100];

/** The check's verdict, and what can be done with a campaign that passes it. */
export function Launch({
  file,
  verdict,
  failure,
}: {
  file: CampaignFile;
  verdict: DraftView | undefined;
  failure: Error | undefined;
}): ReactNode {
  const router = useRouter();
  const canRehearse = useResource<InstallationView>('installation').data?.canRehearse;
  const { data: campaigns = [], mutate } = useList<CampaignSummary>('campaigns');
  const [speed, setSpeed] = useState(10);
  const isReady = verdict?.problem === null;

  const open = async (document: CampaignFile, simulate?: 'true'): Promise<void> => {
    await request('POST', withQuery('campaigns', { simulate }), document);
    await mutate();
    chooseCampaign(document.name);
    router.push(pageAddress('/', document.name));
  };
  // Simulated and real readings never share a journal, so each rehearsal is a campaign of its own.
  const rehearse = (): Promise<void> => {
    const nameOf = (number: number): string => `${file.name.slice(0, 48)}-rehearsal-${number}`;
    let number = 1;
    while (campaigns.some(({ name }) => name === nameOf(number))) number++;
    return open({ ...file, name: nameOf(number), simulation: { ...file.simulation, speed } }, 'true');
  };
  const automatic = file.vehicles?.filter(({ control }) => control === 'auto').map(({ name }) => name) ?? [];

  return (
    <div className="launch stack tight">
      <p
        role="status"
        className={`note ${isReady ? (verdict.warnings.length > 0 ? 'warning' : 'good') : (verdict ?? failure) ? 'critical' : 'plain'}`}
      >
        {failure?.message ??
          (verdict
            ? [verdict.problem ?? 'The campaign is valid.', ...verdict.warnings].join('\n')
            : hasWater(file)
              ? 'Checking…'
              : 'Draw or upload the water.')}
      </p>
      <div className="row">
        <ActionButton act={() => downloadCampaign(file)}>
          <Download /> Download
        </ActionButton>
        <span className="grow" />
        {canRehearse && (
          <>
            <SpeedSelect label="Speed of the rehearsal" speeds={SPEEDS} value={speed} onChange={setSpeed} />
            <ActionButton className="primary" disabled={!isReady} act={rehearse}>
              Rehearse
            </ActionButton>
          </>
        )}
        <GuardedButton
          className=""
          disabled={!isReady}
          title="Start with real vehicles?"
          warning={`Their links are dialled at once.${automatic.length > 0 ? ` Under auto, ${automatic.join(' and ')} will move as soon as they answer.` : ''}`}
          action="Start the campaign"
          act={() => open(file).then(() => replaceFile(null))}
        >
          Go to sea
        </GuardedButton>
      </div>
    </div>
  );
}
