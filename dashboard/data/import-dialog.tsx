import { type ReactNode, useState } from 'react';
import useSWR from 'swr';
import type { FileReadingView, ImportView, StagedView } from '#lib/api/import-view';
import { significant } from '../format/quantities';
import { dateTime } from '../format/time';
import { get, request } from '../session/api';
import { useHasRole } from '../session/session';
import { upload } from '../setup/campaign-file';
import { usePath } from '../shell/campaign-name';
import { Dialog } from '../ui/dialog';
import { FileButton } from '../ui/files';
import { Form } from '../ui/form';
import { Failure, Loading } from '../ui/states';
import { DataTable } from './data-table';
import { type ImportChoices, ImportOptions } from './import-options';

/** Milliseconds. */
const POLL = 300;

export function ImportButton({ onDone }: { onDone: () => void }): ReactNode {
  const [chosen, setChosen] = useState<{ file: string; at: number }>();
  if (!useHasRole('operator')) return null;
  return (
    <>
      <FileButton take={async (file) => setChosen({ ...(await upload(file)), at: Date.now() })}>
        Import a file
      </FileButton>
      {chosen && (
        <Dialog title={`Import ${chosen.file}`} isWide onClose={() => (setChosen(undefined), onDone())}>
          <Import {...chosen} />
        </Dialog>
      )}
    </>
  );
}

/** `at` tells apart two uploads of one name. */
function Import({ file, at }: { file: string; at: number }): ReactNode {
  const imports = usePath()('imports');
  const [choices, setChoices] = useState<ImportChoices>({});
  const [progress, setProgress] = useState<Partial<ImportView> & { total?: number }>();
  const body = { file, ...choices };
  const { data, error, isValidating } = useSWR<FileReadingView, Error>(
    [imports, body, at],
    () => request('POST', `${imports}/preview`, body),
    { keepPreviousData: true, shouldRetryOnError: false, revalidateOnReconnect: false },
  );

  const run = async (): Promise<void> => {
    setProgress({});
    try {
      const own = `${imports}/${(await request<ImportView>('POST', imports)).id}`;
      const { batches, readings: total } = await request<StagedView>('PUT', `${own}/file`, body);
      let state = await request<ImportView>('POST', `${own}/commit`, { batches });
      for (; state.state !== 'done'; state = await get(own)) {
        setProgress({ ...state, total });
        await new Promise((resolve) => setTimeout(resolve, POLL));
      }
      setProgress({ ...state, total });
    } catch (failure) {
      setProgress(undefined);
      throw failure;
    }
  };

  const { state, stored = 0, duplicates = 0, suspect = 0, failed = 0, total } = progress ?? {};
  if (state === 'done')
    return (
      <p role="status" className="note good">
        <strong>Imported.</strong> {count(stored)} stored, and {count(duplicates)} already there.{' '}
        {count(suspect)} are suspect, and {count(failed)} failed quality control.
      </p>
    );
  return (
    <div className="stack">
      {error ? (
        <Failure error={error} />
      ) : data ? (
        <Preview reading={data} />
      ) : (
        <Loading>Reading the file…</Loading>
      )}
      <ImportOptions
        headings={data?.columns.map(({ source }) => source) ?? []}
        isOpen={Boolean(error ?? data?.problem)}
        onChange={setChoices}
      />
      <Form
        action={data?.readings ? `Import ${count(data.readings)} readings` : 'Import'}
        submit={run}
        disabled={isValidating || Boolean(error) || data?.problem !== null}
      >
        {progress && (
          <label className="row">
            {total ? `Storing ${count(stored + duplicates)} of ${count(total)}` : 'Reading'}
            <progress className="grow" max={total} value={total && stored + duplicates} />
          </label>
        )}
      </Form>
    </div>
  );
}

function count(value: number): string {
  return value.toLocaleString('en');
}

function Preview({ reading }: { reading: FileReadingView }): ReactNode {
  const { format, problem, platforms, columns, leftOut, skipped, warnings } = reading;
  const shown = (name: string, value: number | null): string =>
    value === null ? '' : name === 'time' && Math.abs(value) < 1e11 ? dateTime(value) : significant(value, 6);
  return (
    <>
      {problem ? (
        <p role="alert" className="note critical">
          {problem}
        </p>
      ) : (
        <p>
          It is read as {format}, from {platforms.join(', ')}. Nothing is stored until you import it.
        </p>
      )}
      <DataTable
        label="How each column was read"
        headings={['Column', 'Read as', 'Unit', 'Values', 'From', 'To', 'Why']}
        rows={[
          ...columns.map(({ source, name, unit, count: values, min, max, reason }) => [
            ...[source, name, name === 'time' ? '' : unit, count(values)],
            ...[shown(name, min), shown(name, max), reason],
          ]),
          ...leftOut.map(({ source, reason }) => [source, 'left out', '', '', '', '', reason]),
        ]}
      />
      {[...skipped.map((line) => `Skipped: ${line}`), ...warnings].map((warning) => (
        <p key={warning} className="note warning">
          {warning}
        </p>
      ))}
    </>
  );
}
