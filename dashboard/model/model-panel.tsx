import type { ReactNode } from 'react';
import type { FieldStatusView } from '#lib/api/field-views';
import { capitalised, significant } from '../format/quantities';
import { useChoice } from '../layers/use-layer';
import { useLive } from '../live/store';
import { useResource } from '../session/use-resource';
import { usePath } from '../shell/campaign-name';
import { Loaded } from '../ui/states';
import { parameterRows, perCent } from './parameters';
import { Refits } from './refits';
import { Rejections } from './rejections';

/** Milliseconds. The checks behind a status are costly. */
const refreshInterval = 30_000;
const VERDICTS = {
  unknown: ['Too few readings', ''],
  sound: ['Well calibrated', 'good'],
  overconfident: ['Too sure', 'critical'],
};

/** The upkeep of the field that is on the map. */
export function ModelPanel(): ReactNode {
  const { name } = useChoice().field;
  const isReplay = useLive(({ past }) => past !== undefined);
  const status = useResource<FieldStatusView>(usePath()('fields', name, 'status'), { refreshInterval });
  return (
    <>
      {isReplay && <p className="note warning">This panel shows the present, and not the replay.</p>}
      <Loaded resource={status}>{(data) => <Status status={data} />}</Loaded>
      <Refits
        key={name}
        field={name}
        isAuto={Boolean(status.data?.learnt)}
        onAccept={() => void setTimeout(() => void status.mutate(), 3000)}
      />
      <Rejections field={name} />
    </>
  );
}

function Status({
  status: { field, model, check, parameters, learnt, platforms, reference, rebuilding },
}: {
  status: FieldStatusView;
}): ReactNode {
  const [verdict, tone] = VERDICTS[check?.verdict ?? 'unknown'];
  const table = (
    <table>
      <tbody>
        {Array.from(parameterRows(parameters), ([title, value]) => (
          <tr key={title}>
            <th scope="row">{title}</th>
            <td>{significant(value)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
  return (
    <section className="block">
      <div className="heading">
        <h2>
          {capitalised(field)} <small>{learnt ? `self-tuning ${model}` : model} model</small>
        </h2>
        <span className={`badge ${tone}`}>{rebuilding ? 'Rebuilding' : verdict}</span>
      </div>
      {learnt?.sentences.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      {check && !learnt && (
        <p className="muted">
          {perCent(check.coverage)} of the last {check.count} readings checked were inside its 90% interval.
          RMSE {significant(check.rmse, 3)}.
        </p>
      )}
      {learnt ? (
        <details>
          <summary>As one kernel</summary>
          {table}
        </details>
      ) : (
        table
      )}
      {platforms.length > 0 && (
        <table>
          <thead>
            <tr>
              <th>Sensor</th>
              <th>RMSE</th>
              <th>Coverage</th>
              <th>Offset</th>
            </tr>
          </thead>
          <tbody>
            {platforms.map(({ name, check: own, bias }) => (
              <tr key={name}>
                <td>{name}</td>
                <td>{own ? significant(own.rmse, 2) : '–'}</td>
                <td>{own ? perCent(own.coverage) : '–'}</td>
                <td>
                  {bias
                    ? `${significant(bias.offset, 2)} ± ${significant(bias.offsetError, 1)}${bias.corrected ? ', corrected' : ''}`
                    : name === reference
                      ? 'reference'
                      : '–'}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
