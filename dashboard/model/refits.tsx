import { type ReactNode, useState } from 'react';
import type { RefitView } from '#lib/api/field-views';
import { Chart } from '../charts/chart';
import { useMayAct } from '../commanding/authority';
import { significant } from '../format/quantities';
import { recentTime } from '../format/time';
import { request } from '../session/api';
import { useList, useResource } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Dialog } from '../ui/dialog';
import { Form, Labelled } from '../ui/form';
import { parameterRows, perCent } from './parameters';

const METHODS = { cv: 'Cross-validation', likelihood: 'Likelihood', variogram: 'Variogram (quick)' };

export function Refits({
  field,
  isAuto,
  onAccept,
}: {
  field: string;
  isAuto: boolean;
  onAccept: () => void;
}): ReactNode {
  const path = usePath()('fields', field, 'refits');
  const mayAct = useMayAct();
  const { data, mutate } = useList<RefitView>(path, { refreshInterval: 2000, dedupingInterval: 500 });
  const latest = data?.find(({ stage }) => stage === 'running' || stage === 'ready') ?? data?.at(-1);
  const isRunning = latest?.stage === 'running';
  const progress = useResource<RefitView>(isRunning ? `${path}/${latest.id}` : null, {
    refreshInterval: 2000,
  }).data?.progress;
  const [isReviewing, setIsReviewing] = useState(false);
  const decide = (verb: string) => async (): Promise<void> => {
    await request('POST', `${path}/${latest?.id ?? ''}/${verb}`);
    setIsReviewing(false);
    if (verb === 'accept') onAccept();
    await mutate();
  };
  const step = latest?.history.at(-1);
  return (
    <section className="block">
      <h2>Refit</h2>
      {latest && step && (
        <div className={`note row ${latest.stage === 'ready' ? 'info' : 'plain'}`}>
          <span className="grow">
            The last refit is <strong>{latest.stage}</strong>, since {recentTime(step.time)}. {step.reason}
          </span>
          {isRunning && <progress aria-label="Progress" value={progress ?? 0} />}
          {isRunning && mayAct && (
            <ActionButton className="small" act={decide('discard')}>
              Stop it
            </ActionButton>
          )}
          {latest.after && latest.after.skill.count > 0 && (
            <button className="small" onClick={() => setIsReviewing(true)}>
              Review
            </button>
          )}
        </div>
      )}
      {mayAct && !isAuto && !isRunning && latest?.stage !== 'ready' && (
        <Form
          className="inline-form secondary"
          action="Start a refit"
          submit={(values) => request('POST', path, values).then(() => mutate())}
        >
          <Labelled label="Method">
            <select name="method">
              {Object.entries(METHODS).map(([value, title]) => (
                <option key={value} value={value}>
                  {title}
                </option>
              ))}
            </select>
          </Labelled>
        </Form>
      )}
      <small>
        {isAuto
          ? 'It refits by itself as readings arrive, and drops a fit that predicts worse.'
          : 'A refit runs in the background. Nothing changes until it is accepted.'}
      </small>
      {isReviewing && latest && (
        <Dialog title={`Refit of ${field}, by ${latest.method}`} isWide onClose={() => setIsReviewing(false)}>
          <Review refit={latest} />
          {mayAct && latest.stage === 'ready' && (
            <div className="row actions">
              <ActionButton act={decide('discard')}>Discard</ActionButton>
              <ActionButton className="primary" act={decide('accept')}>
                Accept
              </ActionButton>
            </div>
          )}
        </Dialog>
      )}
    </section>
  );
}

function Review({ refit: { before, after, variogram } }: { refit: RefitView }): ReactNode {
  if (!before || !after) return null;
  const [was, is] = [before, after].map(
    ({ parameters, skill }) =>
      new Map([
        ...Array.from(parameterRows(parameters), ([title, value]) => [title, significant(value)] as const),
        ['RMSE', significant(skill.rmse, 3)],
        ['Inside the 90% interval', perCent(skill.coverage)],
        ['Log score (lower is better)', significant(skill.logScore, 3)],
      ]),
  );
  const x = variogram.map(({ lag }) => lag);
  return (
    <div className="review">
      <table>
        <thead>
          <tr>
            <td />
            <th>Before</th>
            <th>Refitted</th>
          </tr>
        </thead>
        <tbody>
          {Array.from(is, ([title, value]) => (
            <tr key={title}>
              <th scope="row">{title}</th>
              <td>{was.get(title)}</td>
              <td>
                <strong>{value}</strong>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {x.length > 0 && (
        <Chart
          label="Variogram"
          xLabel="Horizontal lag (m)"
          yLabel="Semivariance"
          startsAtZero
          series={[
            {
              label: 'Readings',
              colour: '--text',
              style: 'points',
              x,
              y: variogram.map(({ observed }) => observed),
            },
            { label: 'Before', colour: '--muted', style: 'dashed', x, y: variogram.map((bin) => bin.before) },
            { label: 'Refitted', colour: '--accent', x, y: variogram.map((bin) => bin.after) },
          ]}
        />
      )}
    </div>
  );
}
