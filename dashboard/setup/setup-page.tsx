import { Lock } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import useSWR from 'swr';
import type { DraftView } from '#lib/api/room-views';
import { request } from '../session/api';
import { useHasRole } from '../session/session';
import { GuardedButton } from '../ui/dialog';
import { Empty } from '../ui/states';
import { AreaStep } from './area-step';
import type { CampaignFile } from './campaign-file';
import { GoalStep } from './goal-step';
import { KnownStep } from './known-step';
import { Launch } from './launch';
import { SetupMap } from './setup-map';
import { hasWater, replaceFile, useSetup } from './setup-state';
import { StartingPoints } from './starting-points';
import { TextEditor } from './text-editor';
import { VehiclesStep } from './vehicles-step';

/** Milliseconds after the last keystroke. */
const SETTLE = 400;

export function SetupPage(): ReactNode {
  const file = useSetup((setup) => setup.file);
  if (!useHasRole('operator'))
    return (
      <main className="page grow">
        <Empty Icon={Lock} title="This page is for operators">
          Ask an admin for the role.
        </Empty>
      </main>
    );
  return file ? <Editor file={file} /> : <StartingPoints />;
}

function Editor({ file }: { file: CampaignFile }): ReactNode {
  const generation = useSetup((setup) => setup.generation);
  const isExpert = useSetup((setup) => setup.isExpert);
  const [settled, setSettled] = useState(file);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(file), SETTLE);
    return () => clearTimeout(timer);
  }, [file]);
  const check = useSWR<DraftView, Error>(
    hasWater(settled) ? ['draft', settled, generation] : null,
    () => request('POST', 'drafts/check', settled),
    { keepPreviousData: true },
  );
  const isChecked = settled === file && !check.isValidating;

  return (
    <main className="room setup">
      <div className="side">
        <div className="panel" key={generation}>
          <div className="heading wraps">
            <h1>New campaign</h1>
            <div className="row">
              <button className="small" onClick={() => useSetup.setState({ isExpert: !isExpert })}>
                {isExpert ? 'Fewer settings' : 'More settings'}
              </button>
              <TextEditor file={file} />
              <GuardedButton
                className="small"
                title="Start over?"
                warning="This draft is discarded."
                action="Discard it"
                act={() => Promise.resolve(replaceFile(null))}
              >
                Start over
              </GuardedButton>
            </div>
          </div>
          <GoalStep file={file} />
          <AreaStep file={file} area={check.data?.area} />
          {hasWater(file) && (
            <>
              <VehiclesStep file={file} />
              <KnownStep file={file} />
            </>
          )}
        </div>
        <Launch file={file} verdict={isChecked ? check.data : undefined} failure={check.error} />
      </div>
      <div className="stage">
        <SetupMap file={file} draft={check.data} />
      </div>
    </main>
  );
}
