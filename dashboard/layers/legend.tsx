import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import { withUnit } from '#lib/core/units';
import { ColourBar } from '../charts/colour-bar';
import type { Layer } from './use-layer';

export function Legend({
  layer: { choice, shown, readings, error, isWaiting },
}: {
  layer: Layer;
}): ReactNode {
  const { field, measure } = choice;
  const mark = { mean: field.threshold, excursion: 0.5, sd: null, score: null }[measure];
  return (
    <section className="floating legend" aria-label="Legend" aria-busy={isWaiting}>
      {shown && <ColourBar title={shown.title} scale={shown.scale} mark={mark} />}
      {readings && measure !== 'mean' && (
        <ColourBar title={`Tracks: ${withUnit(field.name, field.unit)}`} scale={readings} />
      )}
      {error ? (
        <p role="status" className="toned warning">
          {shown ? 'This map is out of date.' : 'There is no map.'} {error}
        </p>
      ) : (
        isWaiting && (
          <p role="status" className="row muted">
            <LoaderCircle className="spin" /> Working out the map…
          </p>
        )
      )}
      <ul className="keys">
        {field.threshold !== null && (
          <li>
            <i className="key-front" /> Front at {field.threshold}
          </li>
        )}
        <li>
          <i className="key-plan" /> Plan
        </li>
        <li>
          <i className="key-gap" /> Not reported
        </li>
      </ul>
    </section>
  );
}
