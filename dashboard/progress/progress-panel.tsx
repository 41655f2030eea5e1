import type { ReactNode } from 'react';
import { Chart, type Series } from '../charts/chart';
import { useMayAct } from '../commanding/authority';
import { length } from '../format/quantities';
import { useChoice } from '../layers/use-layer';
import { usePicture } from '../live/store';
import { useChange } from '../mission/change-settings';
import { ModelPanel } from '../model/model-panel';
import type { CampaignFile } from '../setup/campaign-file';
import { Form, Labelled } from '../ui/form';
import { Failure, Loading } from '../ui/states';
import { Regions } from './regions';
import { type Progress, useProgress } from './use-progress';

export function ProgressPanel(): ReactNode {
  const { progress, error } = useProgress();
  return (
    <>
      {progress ? <Outlook progress={progress} /> : error ? <Failure error={error} /> : <Loading />}
      <Regions progress={progress} />
      <Goal />
      <ModelPanel />
    </>
  );
}

function Outlook({ progress: { history, now, yardstick } }: { progress: Progress }): ReactNode {
  const { title, valueOf, text, goal } = yardstick;
  const ahead = [now, ...now.forecast];
  const line = (
    label: string,
    points: typeof ahead,
    look: Pick<Series, 'colour' | 'style' | 'dash'>,
  ): Series => {
    // A vehicle that lies still may be measured twice at one distance.
    const byDistance = [...new Map(points.map((point) => [point.distance / 1000, valueOf(point)]))].sort(
      ([a], [b]) => a - b,
    );
    return { label, x: byDistance.map(([x]) => x), y: byDistance.map(([, y]) => y), ...look };
  };
  const end = ahead[ahead.length - 1].distance;
  const reaching = goal === undefined ? undefined : now.forecast.find((point) => valueOf(point) <= goal);
  return (
    <section className="block">
      <h2>Is the map good enough yet?</h2>
      <p>
        {goal === undefined
          ? 'No goal is set.'
          : now.goal?.reached
            ? `Yes: the goal of ${text(goal)} is met.`
            : (now.goal?.doubt ??
              (reaching
                ? `Not yet. The goal should be met within ${length(reaching.distance - now.distance)} more.`
                : now.forecast.length > 0
                  ? 'Not yet, and the budget that is left is not expected to reach the goal.'
                  : 'Not yet.'))}{' '}
        {(100 * now.explored).toFixed(0)}% of the map lies near a reading.
      </p>
      <div className="outlook">
        <Chart
          label={`${title}, against distance`}
          xLabel="Distance (km)"
          yLabel={text(0).replace(/^0 ?/, '') || 'Error'}
          startsAtZero
          series={[
            line('So far', history, { colour: '--accent' }),
            line('Forecast', ahead, { colour: '--accent', style: 'dashed' }),
            ...(goal === undefined || end === 0
              ? []
              : [{ label: 'Goal', colour: '--good', dash: [2, 3], x: [0, end / 1000], y: [goal, goal] }]),
          ]}
        />
      </div>
    </section>
  );
}

function Goal(): ReactNode {
  const { name, unit, threshold, quantile } = useChoice().field;
  const { goal } = usePicture(({ campaign }) => campaign.document) as CampaignFile;
  const { progress } = useProgress();
  const [mayAct, { propose, dialog }] = [useMayAct(), useChange()];
  const hasFront = (threshold ?? quantile) !== null && progress?.now.goal?.rmse === undefined;
  const [key, scale] = hasFront ? (['misclassified', 100] as const) : (['rmse', 1] as const);
  const present = progress?.now.goal?.[key];
  const save = ({ error, action }: Record<string, string>): void => {
    const others = typeof goal?.[key] === 'object' ? goal[key] : {};
    const byField = Object.entries({ ...others, [name]: Number(error) / scale }).filter(
      ([, value]) => value > 0,
    );
    const changed = { ...goal, [key]: byField.length > 0 ? Object.fromEntries(byField) : undefined, action };
    propose('Set the goal?', { goal: (changed.misclassified ?? changed.rmse) ? changed : null });
  };
  if (!mayAct) return null;
  return (
    <>
      <Form className="block secondary" action="Set the goal" submit={save}>
        <h2>Goal</h2>
        <div className="columns two">
          <Labelled
            key={`${name}/${present ?? ''}`}
            label={hasFront ? 'Wrong side, at most (%)' : `Error, at most${unit ? ` (${unit})` : ''}`}
          >
            <input
              name="error"
              type="number"
              min={0}
              step="any"
              placeholder="None"
              defaultValue={present && Number((scale * present).toPrecision(6))}
            />
          </Labelled>
          <Labelled label="On reaching it">
            <select name="action" defaultValue={goal?.action}>
              <option value="tell">Tell me</option>
              <option value="home">Send vehicles home</option>
            </select>
          </Labelled>
        </div>
      </Form>
      {dialog}
    </>
  );
}
