import type { ReactNode } from 'react';
import type { RejectionView } from '#lib/api/field-views';
import { useMayAct } from '../commanding/authority';
import { recentTime, toIso } from '../format/time';
import { usePicture } from '../live/store';
import { request } from '../session/api';
import { useList } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Form, Labelled, options } from '../ui/form';

/** Stretches of readings that are kept out of the models, as after a fouled sensor. */
export function Rejections({ field }: { field: string }): ReactNode {
  const path = usePath()('rejections');
  const mayAct = useMayAct();
  const platforms = usePicture(({ trails }) => trails).measuring(field);
  const { data = [], mutate } = useList<RejectionView>(path, { refreshInterval: 10_000 });
  const standing = data.filter((rejection) => !rejection.lifted && (rejection.field ?? field) === field);
  const reject = async (
    { platform, from, to, reason }: Record<string, string>,
    form: HTMLFormElement,
  ): Promise<void> => {
    await request('POST', path, {
      platform,
      field,
      from: toIso(`${from}Z`),
      to: toIso(`${to}Z`),
      reason: reason || undefined,
    });
    form.reset();
    await mutate();
  };
  return (
    <section className="block">
      <h2>Rejected readings</h2>
      {standing.length === 0 && <small>None. A rejected stretch stays stored, but no model uses it.</small>}
      {standing.map(({ id, platform, from, to, reason, actor }) => (
        <div key={id} className="note plain row">
          <span className="grow">
            <strong>{platform}</strong>, {recentTime(from)} to {recentTime(to)}, by {actor}. {reason}
          </span>
          {mayAct && (
            <ActionButton
              className="small"
              act={() => request('DELETE', `${path}/${id}`).then(() => mutate())}
            >
              Restore
            </ActionButton>
          )}
        </div>
      ))}
      {mayAct && platforms.length > 0 && (
        <details>
          <summary>Reject a stretch</summary>
          <Form action="Reject these readings" submit={reject}>
            <Labelled label="Platform">
              <select name="platform">{options(platforms)}</select>
            </Labelled>
            <Labelled label="From (UTC)">
              <input name="from" type="datetime-local" step={1} required />
            </Labelled>
            <Labelled label="To (UTC)">
              <input name="to" type="datetime-local" step={1} required />
            </Labelled>
            <Labelled label="Reason">
              <input name="reason" maxLength={2000} />
            </Labelled>
          </Form>
        </details>
      )}
    </section>
  );
}
