import { type ReactNode, useState } from 'react';
import { useSWRConfig } from 'swr';
import { useMayAct } from '../commanding/authority';
import { dateTime } from '../format/time';
import { usePicture } from '../live/store';
import { request, withQuery } from '../session/api';
import { useHasRole } from '../session/session';
import { upload } from '../setup/campaign-file';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Dialog } from '../ui/dialog';
import { FileButton } from '../ui/files';
import { Form, Labelled } from '../ui/form';
import { toast } from '../ui/toasts';
import { ForcibleButton } from './forcible-button';

/** Finishing a campaign, and what can be done with it afterwards. */
export function CampaignLife(): ReactNode {
  const { name, createdAt, finishedAt } = usePicture(({ campaign }) => campaign);
  const [path, mayAct, isAdmin] = [usePath(), useMayAct(), useHasRole('admin')];
  const [open, setOpen] = useState<'continue' | 'delete'>();
  const { mutate } = useSWRConfig();
  const relist = (): Promise<unknown> => mutate(['list', 'campaigns']);
  const close = (): void => setOpen(undefined);
  return (
    <>
      <small>
        Begun {dateTime(createdAt)}.{finishedAt && ` Finished ${dateTime(finishedAt)}.`}
      </small>
      {mayAct && (
        <div className="row">
          {finishedAt ? (
            <ActionButton className="small" act={() => request('POST', path('reopen'), {}).then(relist)}>
              Reopen
            </ActionButton>
          ) : (
            <ForcibleButton
              title={`Finish ${name}?`}
              warning="It lets go of its vehicles, and sends them nothing more. Its data stays, logs can still be imported, and it can be reopened."
              action="Finish it"
              act={(force) => request('POST', path('finish'), { force }).then(relist)}
            >
              Finish
            </ForcibleButton>
          )}
          <button className="small" onClick={() => setOpen('continue')}>
            Begin a new day
          </button>
          {finishedAt && isAdmin && (
            <button className="danger small" onClick={() => setOpen('delete')}>
              Delete
            </button>
          )}
        </div>
      )}
      {open === 'continue' && <NewDay onClose={() => (close(), void relist())} />}
      {open === 'delete' && (
        <Dialog title={`Delete ${name}?`} onClose={close}>
          <Form
            action="Delete it for good"
            isDangerous
            onCancel={close}
            submit={({ confirm }) => request('DELETE', withQuery(path(), { confirm })).then(relist)}
          >
            <p>Its readings, tracks, commands and logbook are removed. Only a backup can bring them back.</p>
            <Labelled label="Type its name">
              <input name="confirm" autoComplete="off" required />
            </Labelled>
          </Form>
        </Dialog>
      )}
    </>
  );
}

function NewDay({ onClose }: { onClose: () => void }): ReactNode {
  const path = usePath()('continue');
  const fields = usePicture(({ campaign }) => campaign.fields);
  const [forecasts, setForecasts] = useState(new Map<string, { file: string }>());
  const begin = async (): Promise<void> => {
    await request('POST', path, { forecasts: Object.fromEntries(forecasts) });
    onClose();
    toast('The campaign goes on, with fresh budgets.');
  };
  return (
    <Dialog title="Begin a new day" onClose={onClose}>
      <Form action="Continue the campaign" submit={begin} onCancel={onClose}>
        <p>
          Readings and what the model has learnt are kept. Every vehicle counts as recovered, and gets a fresh
          budget.
        </p>
        {fields.map(({ name }) => (
          <div key={name} className="heading">
            <FileButton
              take={(file) =>
                upload(file).then((reference) => setForecasts((known) => new Map(known).set(name, reference)))
              }
            >
              {`New forecast of ${name}`}
            </FileButton>
            <small>{forecasts.get(name)?.file ?? 'The present one stays'}</small>
          </div>
        ))}
      </Form>
    </Dialog>
  );
}
