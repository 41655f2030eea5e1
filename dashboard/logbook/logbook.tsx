import { NotebookPen } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { create } from 'zustand';
import type { EntryView } from '#lib/api/room-views';
import type { Page } from '#lib/api/views';
import { useMayAct } from '../commanding/authority';
import { recentTime } from '../format/time';
import { useLive, usePicture } from '../live/store';
import { request, withQuery } from '../session/api';
import { useHasRole } from '../session/session';
import { useResource } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { Form, options } from '../ui/form';
import { Segmented } from '../ui/segmented';
import { Empty, Loaded } from '../ui/states';

const SHOWN = 200;

/** The id makes a retry safe. It and the text outlive the panel, so that an alarm can interrupt the writing. */
const blank = (): { id: string; text: string } => ({
  id: crypto.getRandomValues(new Uint32Array(3)).join('-'),
  text: '',
});
const useEntry = create(blank);

export function Logbook(): ReactNode {
  const [view, setView] = useState<'notes' | 'actions'>('notes');
  const isOperator = useHasRole('operator');
  return (
    <>
      <Segmented
        label="Show"
        value={view}
        options={{ notes: 'Notes', actions: 'Who did what' }}
        onChange={setView}
      />
      {view === 'notes' && isOperator && <Writer />}
      {view === 'notes' ? <Notes /> : <Actions />}
    </>
  );
}

function Writer(): ReactNode {
  const path = usePath();
  const names = usePicture(({ vehicles }) => vehicles.map(({ name }) => name).join('/'));
  const { id, text } = useEntry();
  const write = async ({ vehicle }: Record<string, string>): Promise<void> => {
    await request('POST', path('logbook'), { id, text, vehicle: vehicle || undefined });
    useEntry.setState(blank());
  };
  return (
    <Form className="writer" action="Add entry" submit={write} disabled={!useMayAct() || !text.trim()}>
      <textarea
        aria-label="Logbook entry"
        placeholder="Weather, launches, sightings, decisions…"
        rows={3}
        maxLength={10_000}
        value={text}
        onChange={({ target }) => useEntry.setState({ ...blank(), text: target.value })}
        onKeyDown={({ key, ctrlKey, metaKey, currentTarget }) =>
          key === 'Enter' && (ctrlKey || metaKey) && currentTarget.form?.requestSubmit()
        }
      />
      <select name="vehicle" aria-label="About">
        <option value="">Whole campaign</option>
        {options(names.split('/').filter(Boolean))}
      </select>
    </Form>
  );
}

function Notes(): ReactNode {
  const until = useLive(({ past }) => past?.seq ?? Infinity);
  const entries = useLive((state) => state.entries).filter(({ seq }) => seq <= until);
  const [count, setCount] = useState(SHOWN);
  if (entries.length === 0)
    return (
      <Empty Icon={NotebookPen} title="Nothing is written yet">
        Everyone on the campaign sees an entry at once.
      </Empty>
    );
  return (
    <>
      <Entries entries={entries.slice(-count).reverse()} />
      {entries.length > count && <button onClick={() => setCount(count + SHOWN)}>Show earlier</button>}
    </>
  );
}

/** A page of the journal's actions, newest first, and on request the page before it. */
function Actions({ before }: { before?: string }): ReactNode {
  const until = useLive(({ past }) => past && past.seq + 1);
  const cursor = before ?? until;
  const page = useResource<Page<EntryView>>(withQuery(usePath()('actions'), { cursor }), {
    refreshInterval: cursor ? 0 : 3000,
    dedupingInterval: 500,
  });
  const [next, setNext] = useState<string | null>(null);
  return (
    <Loaded resource={page}>
      {({ items, next: earlier }) => (
        <>
          <Entries entries={items} />
          {next ? (
            <Actions before={next} />
          ) : (
            earlier && <button onClick={() => setNext(earlier)}>Show earlier</button>
          )}
        </>
      )}
    </Loaded>
  );
}

function Entries({ entries }: { entries: EntryView[] }): ReactNode {
  return (
    <ol className="entries">
      {entries.map(({ seq, time, actor, vehicle, text }) => (
        <li key={seq}>
          <div className="heading">
            <span>
              <strong>{actor}</strong> {vehicle && <span className="badge">{vehicle}</span>}
            </span>
            <small>{recentTime(time)}</small>
          </div>
          <p>{text}</p>
        </li>
      ))}
    </ol>
  );
}
