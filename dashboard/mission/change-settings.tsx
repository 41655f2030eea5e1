import { type ReactNode, useEffect, useState } from 'react';
import useSWR from 'swr';
import type { PreviewView } from '#lib/api/life-views';
import { usePicture } from '../live/store';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { Dialog } from '../ui/dialog';
import { Form } from '../ui/form';
import { toast } from '../ui/toasts';

/** Milliseconds after the last edit. */
const SETTLE = 300;

/** What a change of settings would do: a PATCH of the campaign, or with PUT a whole file. */
export function Effects({
  change,
  method = 'PATCH',
}: {
  change: object;
  method?: 'PATCH' | 'PUT';
}): ReactNode {
  const path = usePath()('preview');
  const text = JSON.stringify(change);
  const [settled, setSettled] = useState(text);
  const [opened] = useState(Date.now);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), SETTLE);
    return () => clearTimeout(timer);
  }, [text]);
  const { data, error } = useSWR<PreviewView, Error>(
    [path, settled, opened],
    () => request(method, path, JSON.parse(settled) as object),
    { shouldRetryOnError: false },
  );
  const refusal = error?.message ?? data?.refusal;
  const effects = data?.effects ?? [];
  const tone = refusal ? 'critical' : effects.some(({ disrupts }) => disrupts) ? 'warning' : 'plain';
  return (
    <div role="status" className={`note ${tone}`}>
      {refusal ??
        (!data
          ? 'Working out what this would do…'
          : effects.length === 0
            ? 'Links stay up, and no command is touched.'
            : effects
                .map(({ disrupts, text: effect }) => `${disrupts ? 'Take care: ' : ''}${effect}`)
                .join('\n'))}
    </div>
  );
}

/** `propose` opens `dialog`, which shows what a PATCH of the campaign would do and saves it if that is confirmed. */
export function useChange(): {
  propose: (title: string, change: object, warning?: string) => void;
  dialog: ReactNode;
} {
  const path = usePath()();
  const revision = usePicture(({ campaign }) => campaign.revision);
  const [proposed, setProposed] = useState<{ title: string; change: object; warning?: string }>();
  const close = (): void => setProposed(undefined);
  const save = async (change: object): Promise<void> => {
    await request('PATCH', path, change);
    close();
    toast('The settings are changed.');
  };
  return {
    propose: (title, change, warning) => setProposed({ title, change: { revision, ...change }, warning }),
    dialog: proposed && (
      <Dialog title={proposed.title} onClose={close}>
        <Form action="Save the change" submit={() => save(proposed.change)} onCancel={close}>
          {proposed.warning && <p>{proposed.warning}</p>}
          <Effects change={proposed.change} />
        </Form>
      </Dialog>
    ),
  };
}
