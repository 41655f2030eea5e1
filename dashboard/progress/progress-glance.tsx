import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useChoice } from '../layers/use-layer';
import { useProgress } from './use-progress';

/** Is the map good enough yet? It stays in view whichever panel is open. */
export function ProgressGlance(): ReactNode {
  const { name } = useChoice().field;
  const { now, yardstick } = useProgress().progress ?? {};
  const last = now?.forecast.at(-1);
  const figure = (title: string, text: ReactNode): ReactNode => (
    <div>
      <dt>{title}</dt>
      <dd>{text ?? '–'}</dd>
    </div>
  );
  return (
    <section className="glance" aria-label="Progress at a glance">
      <h2>
        Expected error <small>{yardstick ? `${name}: ${yardstick.title.toLowerCase()}` : name}</small>
      </h2>
      <dl className="vitals">
        {figure('So far', now && yardstick?.text(yardstick.valueOf(now)))}
        {figure('With the budget left', last && yardstick?.text(yardstick.valueOf(last)))}
        {figure(
          'Goal',
          yardstick?.goal === undefined ? (
            'None'
          ) : now?.goal?.reached ? (
            <span className="row toned good">
              <CircleCheck /> {yardstick.text(yardstick.goal)}, met
            </span>
          ) : (
            yardstick.text(yardstick.goal)
          ),
        )}
      </dl>
    </section>
  );
}
